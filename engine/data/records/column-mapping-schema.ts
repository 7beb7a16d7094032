import { z } from "zod";
import { isTimeZone } from "../../time/time-zone.js";

/** A name in the header, or a position from 1 in a file that has none. */
const column = z.union([z.string(), z.int().min(1)]);
const word = z.union([z.string(), z.number(), z.boolean()]).transform(String);
/** One value of a cell, or a list of them. */
const words = z.union([word.transform((one) => [one]), z.array(word)]).optional();

/** How to read an order-event table that no built-in format covers. A column's default name is its key. */
export const columnMappingSchema = z.strictObject({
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
  size_decimals: z.int().min(0).max(12).default(8),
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
      ignore: words,
    })
    .optional(),
  sides: z.strictObject({ bid: words, ask: words }).optional(),
});

export type ColumnMapping = z.output<typeof columnMappingSchema>;
