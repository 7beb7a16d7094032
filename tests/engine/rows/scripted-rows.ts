import { RecordBuilder, type RecordFields } from "../../../engine/data/records/record-builder.js";
import { ADD, ASK, BID } from "../../../engine/data/records/record.js";
import type { StreamRequest } from "../../../engine/rows/compute/assemble-rows.js";
import { bookStreamOf } from "../../support/book-stream.js";
import { streamRows } from "../../support/stream-rows.js";

export const MIDNIGHT = 1_700_006_400_000_000_000n;
export const at = (seconds: number) => MIDNIGHT + BigInt(Math.round(seconds * 1000)) * 1_000_000n;
export const quote = (seconds: number, side: number, price: number, orderId: number, more = {}) => ({
  ...{ time: at(seconds), action: ADD, side, price, size: 1, orderId },
  ...more,
});
export const OPENING = [quote(0, BID, 99, 1), quote(0, ASK, 101, 2)];

/** Rows as `[seconds, mid, ...features, ...targets]`. */
export async function rowsOf(records: RecordFields[], request: Partial<StreamRequest> = {}) {
  const builder = new RecordBuilder();
  records.forEach((record) => builder.add(record));
  const rows: number[][] = [];
  const whole = {
    clock: { period: 1e9, maxGapS: 600 },
    columns: [],
    horizonsS: [],
    targetUnit: "price" as const,
    ...request,
  };
  const summary = await streamRows(
    { ...bookStreamOf("test", builder.take()), strict: request.read?.strict },
    whole,
    (batch) => {
      batch.times.forEach((time, row) => {
        const milliseconds = Number((batch.origin + BigInt(time) - MIDNIGHT) / 1_000_000n);
        rows.push([
          milliseconds / 1000,
          ...[batch.mid, ...batch.features, ...batch.targets].map((column) => column[row]),
        ]);
      });
    },
  );
  return { rows, summary };
}
