import { LEVEL_SIZE_SCALE, LevelWriter } from "../../records/level-writer.js";
import type { RecordBuilder } from "../../records/record-builder.js";
import type { Format, Reading } from "../../records/record-source.js";
import type { ShownLevels } from "../../records/shown-levels.js";
import type { Batch } from "../../table/batch.js";
import { openCsv } from "../../table/csv.js";
import type { RowConverter } from "../../table/row-reader.js";
import type { Table } from "../../table/table.js";
import { headerWith, VendorRows } from "./vendor-rows.js";
import { TardisUpdates } from "./tardis-updates.js";

type LevelColumns = readonly (readonly [price: number, size: number])[];

/** `book_snapshot_5`, `book_snapshot_25` and `quotes`: each row restates the best levels. */
class TardisSnapshots implements RowConverter {
  readonly builder: RecordBuilder;
  readonly rows: VendorRows<undefined>;
  readonly depth: number;
  readonly #writer: LevelWriter;
  readonly #event: number;
  readonly #arrival: number;
  readonly #bids: LevelColumns;
  readonly #asks: LevelColumns;

  constructor(reading: Reading, table: Table) {
    const rows = (this.rows = new VendorRows(reading, table, "tardis snapshots", () => undefined));
    this.#writer = new LevelWriter(reading);
    this.builder = this.#writer.builder;
    this.#event = rows.optional("timestamp");
    this.#arrival = rows.column("local_timestamp");
    let numbered = 0;
    while (rows.optional(`bids[${numbered}].price`, `asks[${numbered}].price`) >= 0) numbered++;
    this.depth = Math.max(numbered, 1);
    const columnsOf = (side: string): LevelColumns =>
      Array.from({ length: this.depth }, (_, level) => {
        const prefix = numbered > 0 ? `${side}s[${level}].` : `${side}_`;
        return [rows.column(`${prefix}price`), rows.column(`${prefix}amount`)];
      });
    this.#bids = columnsOf("bid");
    this.#asks = columnsOf("ask");
  }

  prepare(batch: Batch): void {
    this.rows.study(batch, [...this.#bids, ...this.#asks].flat());
  }

  convert(): void {
    const writer = this.#writer;
    const { draft } = writer;
    draft.instrument = this.rows.book().instrument;
    this.rows.arrival(this.#arrival, draft.tsRecv);
    if (!this.rows.time(this.#event, draft.tsEvent)) draft.tsEvent.copy(draft.tsRecv);
    this.#read(this.#bids, writer.bids);
    this.#read(this.#asks, writer.asks);
    writer.show(this.depth);
    this.builder.endEvent();
  }

  finish(): void {
    this.rows.finish();
  }

  #read(columns: LevelColumns, into: ShownLevels): void {
    const { row } = this.rows;
    const { price } = this.#writer.draft;
    for (const [priceAt, sizeAt] of columns) {
      if (row.isMissing(priceAt) && row.isMissing(sizeAt)) continue;
      this.rows.price(priceAt, price);
      into.push(price, this.rows.size(sizeAt));
    }
  }
}

/** Tardis's CSV datasets that hold a book. */
export const tardis: Format = {
  id: "tardis",
  open(reading) {
    const updates = headerWith(reading, ["local_timestamp", "is_snapshot", "amount"]);
    if (updates) {
      const converter = new TardisUpdates(reading, openCsv(reading, updates));
      return {
        description: "Tardis CSV, incremental_book_L2",
        sizeScale: LEVEL_SIZE_SCALE,
        chunks: converter.rows.row.records(converter),
      };
    }
    const header =
      headerWith(reading, ["local_timestamp", "asks[0].amount"]) ??
      headerWith(reading, ["local_timestamp", "ask_amount", "bid_amount"]);
    if (!header) return undefined;
    const converter = new TardisSnapshots(reading, openCsv(reading, header));
    const dataset = converter.depth === 1 ? "quotes" : `book_snapshot_${converter.depth}`;
    const chunks = converter.rows.row.records(converter);
    return { description: `Tardis CSV, ${dataset}`, sizeScale: LEVEL_SIZE_SCALE, chunks };
  },
};
