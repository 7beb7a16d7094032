import { InputError } from "../../../errors.js";
import { BARE_TRADES, LEVEL_TYPES, type LevelType, NO_BOOK_ADVICE } from "../../records/databento-types.js";
import type { Reading } from "../../records/record-source.js";
import { columnKey, findColumn } from "../../table/table.js";

export const RECORD_COLUMNS = [
  "ts_recv",
  "ts_event",
  "rtype",
  "publisher_id",
  "instrument_id",
  "action",
  "side",
  "price",
  "size",
  "order_id",
  "flags",
  "symbol",
] as const;
/** They are read where they are there, and do not make a header Databento's. */
const EXTRA_COLUMNS = ["sequence", "is_trading", "bid_pb_00"] as const;
type Name = (typeof RECORD_COLUMNS)[number] | (typeof EXTRA_COLUMNS)[number];

export const LEVEL_FIELDS = ["bid_px", "bid_sz", "bid_ct", "ask_px", "ask_sz", "ask_ct"];
export const levelColumns = (level: number): string[] => LEVEL_FIELDS.map((field) => `${field}_0${level}`);

/** Where a table has Databento's fields; -1 for one that it lacks. */
export interface DatabentoColumns extends Readonly<Record<Name, number>> {
  /** For each level, the columns of `LEVEL_FIELDS`. Empty for MBO. */
  readonly levels: readonly (readonly number[])[];
  /** What the columns say of a row with no `rtype`. Undefined for MBO. */
  readonly levelType: LevelType | undefined;
  readonly statusOnly: boolean;
}

/** Whether a header is Databento's, of any schema. */
export function isDatabentoHeader(header: readonly string[]): boolean {
  const keys = new Set(header.map(columnKey));
  const known = RECORD_COLUMNS.filter((name) => keys.has(columnKey(name))).length;
  return keys.has("tsevent") || keys.has("tsrecv")
    ? known >= 4
    : keys.has("rtype") && keys.has("instrumentid");
}

export function findDatabentoColumns(
  header: readonly string[],
  { name: file, options }: Reading,
): DatabentoColumns {
  const find = (name: string): number => findColumn(header, name, file);
  const at = Object.fromEntries(
    [...RECORD_COLUMNS, ...EXTRA_COLUMNS].map((name) => [name, find(name)]),
  ) as Record<Name, number>;
  const levels = Array.from({ length: 10 }, (_, level) => levelColumns(level).map(find)).filter(
    ([bidPrice, bidSize, , askPrice, askSize]) => Math.min(bidPrice, bidSize, askPrice, askSize) >= 0,
  );
  const sampled = levels.length === 1 && at.action < 0;
  const bookless = options.beside === true && at.order_id < 0 && levels.length === 0;
  const statusOnly = bookless && at.is_trading >= 0 && at.action >= 0 && at.price < 0;

  const needed: Name[] = sampled || statusOnly ? [] : ["action", "side", "price", "size"];
  if (levels.length === 0 && !bookless) needed.push("order_id");
  // An interval's `ts_event` is its last trade's, and says nothing of when the quotes stood.
  if (at.ts_event < 0 || sampled) needed.push("ts_recv");
  const missing = needed.filter((name) => at[name] < 0);
  if (missing.length > 0) {
    throw new InputError(
      `${file} has no column ${missing.join(", ")} in its header, so its schema holds no order book to replay. ${NO_BOOK_ADVICE}, with every column, or map this file's with \`columns:\`.`,
    );
  }
  const alike = [...LEVEL_TYPES.values()].findLast(
    ({ depth, shows, consolidated = false }) =>
      depth > 1 === levels.length > 1 &&
      (shows === "intervals") === sampled &&
      consolidated === at.bid_pb_00 >= 0,
  );
  return {
    ...at,
    levels,
    levelType: levels.length > 0 ? alike : bookless ? BARE_TRADES : undefined,
    statusOnly,
  };
}
