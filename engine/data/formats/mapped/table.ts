import { type ColumnMapping, layoutOf } from "../../records/column-mapping-schema.js";
import { LEVEL_SIZE_SCALE } from "../../records/level-writer.js";
import type { Reading, RecordSource } from "../../records/record-source.js";
import { peek } from "../../table/peek.js";
import type { Table } from "../../table/table.js";
import { LevelRows } from "./levels.js";
import { MappedRows } from "./mapped-rows.js";
import { OrderRows } from "./orders.js";
import { SnapshotRows } from "./snapshots.js";
import { TradeRows } from "./trades.js";

const WITHOUT_ORDERS = { levels: LevelRows, snapshots: SnapshotRows, trades: TradeRows };

/** Any table, read as the experiment's `columns:` describes. */
export async function readMappedTable(
  reading: Reading,
  table: Table,
  mapping: ColumnMapping,
  container: string,
): Promise<RecordSource> {
  const layout = layoutOf(mapping);
  const perUnit = Math.round(1 / (mapping.size_unit ?? 1));
  if (layout !== "orders") {
    const rows = new MappedRows(reading, table, mapping);
    const chunks = rows.row.records(new WITHOUT_ORDERS[layout](rows));
    const description = `${container} of ${layout} with a column mapping`;
    return { description, sizeScale: LEVEL_SIZE_SCALE * perUnit, chunks };
  }
  const peeked = await peek(table, () => true);
  const rows = new MappedRows(reading, peeked.table, mapping);
  const converter = new OrderRows(rows, peeked.opening);
  const description = `${container} with a column mapping`;
  return { description, sizeScale: converter.sizeScale * perUnit, chunks: rows.row.records(converter) };
}
