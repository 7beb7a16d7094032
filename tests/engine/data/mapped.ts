import { columnMappingSchema } from "../../../engine/data/records/column-mapping-schema.js";
import { openBook, type ReadOptions } from "../../../engine/data/open-book.js";
import type { FeatureColumn } from "../../../engine/replay/runtime/feature-module.js";
import { streamRows } from "../../support/stream-rows.js";
import { OPEN } from "./market.js";

export const OPEN_S = Number(OPEN / 1_000_000_000n);
export const mapped = (columns: object = {}, more: ReadOptions = {}) => ({
  columns: columnMappingSchema.parse(columns),
  ...more,
});

/** A CSV whose rows each begin with their seconds after the open. */
export const timed = (header: string, rows: string[]) =>
  [
    header,
    ...rows.map((row) => row.replace(/^[\d.]+/, (seconds) => (OPEN_S + Number(seconds)).toFixed(3))),
    "",
  ].join("\n");
export const orderTable = (...rows: string[]) => timed("time,action,side,price,size,order_id", rows);

/** A file's rows as `[seconds after the open, mid, ...features, ...targets]`. */
export async function fileRows(
  path: string,
  options: ReadOptions = {},
  { period = 1e9 as number | "event", columns = [] as FeatureColumn[], horizonsS = [] as number[] } = {},
) {
  const rows: number[][] = [];
  const request = { clock: { period, maxGapS: 600 }, columns, horizonsS, targetUnit: "price" as const };
  await streamRows(await openBook(path, options), request, (batch) => {
    batch.times.forEach((time, row) => {
      const values = [batch.mid, ...batch.features, ...batch.targets].map((column) => column[row]);
      rows.push([Number(batch.origin + BigInt(time) - OPEN) / 1e9, ...values]);
    });
  });
  return rows;
}
