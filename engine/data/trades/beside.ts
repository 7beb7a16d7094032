import { basename } from "node:path";
import { isCalledTrades } from "../formats/crypto/trades-csv.js";
import { type ColumnMapping, tradesMapping } from "../records/column-mapping-schema.js";
import type { ReadOptions } from "../records/record-source.js";

/** As in `glbx-mdp3-20240102.status.dbn.zst`. */
const DATABENTO_SCHEMA = /\.(trades|status)\.([^.]+\.)?(dbn|csv|json|parquet)\b/i;

/** How to open a file that may hold trades or statuses. `beside` is set where its name makes that certain. */
export function besideOptions(
  path: string,
  columns?: ColumnMapping,
): Pick<ReadOptions, "columns" | "beside"> {
  const mapping = isCalledTrades(path) ? tradesMapping(columns) : undefined;
  if (mapping) return { columns: mapping, beside: true };
  return DATABENTO_SCHEMA.test(basename(path)) && !columns ? { beside: true } : { columns };
}
