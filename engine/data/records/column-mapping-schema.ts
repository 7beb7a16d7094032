import { z } from "zod";
import { isTimeZone } from "../../time/time-zone.js";

/** A name in the header, or a position from 1 in a file that has none. */
const column = z.union([z.string(), z.int().min(1)]);
/** One column, a list of them from the best level down, or a name with `#` for the level's number. */
const levelColumns = z.union([column, z.array(column).min(1)]).optional();
const word = z.union([z.string(), z.number(), z.boolean()]).transform(String);
/** One value of a cell, or a list of them. */
const words = z.union([word.transform((one) => [one]), z.array(word)]).optional();

/** Sizes have this many decimals unless the data needs another number. */
export const USUAL_SIZE_DECIMALS = 8;

/** What a size of 1 in the file stands for, such as 1e-8 for satoshi. */
const sizeUnit = z
  .number()
  .refine((unit) => /^1e(\+0|-\d)$/.test(unit.toExponential()), "must be a power of ten from 1e-9 to 1")
  .optional();

// A study's key hashes the parsed mapping, so keys keep their order and new ones have no default.
const tableSchema = z.strictObject({
  time: column.default("time"),
  action: column.default("action"),
  side: column.default("side"),
  price: column.default("price"),
  size: column.default("size"),
  order_id: column.default("order_id"),
  /** Needed only where the file holds several instruments. */
  symbol: column.optional(),
  /** For times that are numbers. Left out, it follows from their magnitude. */
  time_unit: z.enum(["s", "ms", "us", "ns"]).optional(),
  /** For times written without a zone. Left out, it is the experiment's. */
  timezone: z.string().refine(isTimeZone, "must be a zone such as UTC or America/New_York").optional(),
  /** For dates such as 01/02/2024. */
  date_order: z.enum(["dmy", "mdy"]).optional(),
  decimal_mark: z.enum([".", ","]).optional(),
  /** The default gives way to what the data needs, and any other number holds. */
  size_decimals: z.int().min(0).max(12).default(USUAL_SIZE_DECIMALS),
  /** Whose side a trade's row gives. An `execute` row always gives the resting order's. */
  trade_side: z.enum(["aggressor", "resting"]).default("aggressor"),
  actions: z
    .strictObject({
      add: words,
      cancel: words,
      delete: words,
      modify: words,
      trade: words,
      fill: words,
      execute: words,
      clear: words,
      snapshot: words,
      halt: words,
      resume: words,
      ignore: words,
    })
    .optional(),
  sides: z.strictObject({ bid: words, ask: words }).optional(),
  /** Proves a trade to be a repeat. Left out, it is the column `trade_id` if there is one. */
  trade_id: column.optional(),
});

/** How to read a table that no built-in format covers. A column's default name is its key. */
export const columnMappingSchema = tableSchema.extend({
  /** What a row is. Left out, it is `snapshots` where a key names their columns, and else `orders`. */
  layout: z.enum(["orders", "levels", "snapshots", "trades"]).optional(),
  /** How many orders rest at a level. */
  count: column.optional(),
  bid_price: levelColumns,
  bid_size: levelColumns,
  bid_count: levelColumns,
  ask_price: levelColumns,
  ask_size: levelColumns,
  ask_count: levelColumns,
  /** A column whose cells are lists of prices and sizes in pairs. */
  bids: column.optional(),
  asks: column.optional(),
  size_unit: sizeUnit,
  /** What a change of an order that does not rest is. Left out, it is an add. */
  unknown_modify: z.enum(["add", "ignore"]).optional(),
  /** The columns of the files of trades. */
  trades: tableSchema
    .omit({ action: true, actions: true, order_id: true, size_decimals: true })
    .extend({ size_unit: sizeUnit })
    .optional(),
});

export type ColumnMapping = z.output<typeof columnMappingSchema>;
export type Layout = NonNullable<ColumnMapping["layout"]>;

export function layoutOf({ layout, bids, asks, bid_price, ask_price }: ColumnMapping): Layout {
  return layout ?? ((bids ?? asks ?? bid_price ?? ask_price) === undefined ? "orders" : "snapshots");
}

/** The mapping to open a file of trades with, if `columns.trades` gives one. */
export function tradesMapping(columns: ColumnMapping | undefined): ColumnMapping | undefined {
  if (!columns?.trades) return undefined;
  const { timezone, date_order } = columns;
  return columnMappingSchema.parse({ layout: "trades", timezone, date_order, ...columns.trades });
}

/** Whether the mapping describes the file at hand, and not only the files of trades beside it. */
export function mapsFile(columns: ColumnMapping | undefined): columns is ColumnMapping {
  if (!columns?.trades) return columns !== undefined;
  const defaults: Partial<Record<string, unknown>> = {
    ...columnMappingSchema.parse({}),
    trades: columns.trades,
  };
  return Object.entries(columns).some(([key, value]) => value !== defaults[key]);
}
