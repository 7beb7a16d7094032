import type { DataFrame, Series } from "nodejs-polars";
import * as record from "../../engine/data/records/record.js";
import { priceAt } from "../../engine/data/records/record-fields.js";
import { pl } from "../../engine/data/table/polars.js";

const { CODES, HEADER, INSTRUMENT, ORDER_ID, PRICE, RECORD_WORDS, SCALED_SIZE, SIZE, TS_EVENT, TS_RECV } =
  record;

/** A chunk of records as a frame, with times and ids exact. Actions and sides are Databento's letters. */
export function eventFrame(chunk: record.RecordChunk, sizeScale: number): DataFrame {
  const length = chunk.length / RECORD_WORDS;
  const view = new DataView(chunk.buffer, chunk.byteOffset, chunk.byteLength);
  const each = <T>(read: (at: number) => T): T[] =>
    Array.from({ length }, (_, row) => read(row * RECORD_WORDS));
  const numbers = (name: string, read: (at: number) => number): Series =>
    pl.Series(name, Float64Array.from(each(read)));
  const wide = (name: string, field: number): Series =>
    pl.Series(name, BigUint64Array.from(each((at) => view.getBigUint64(4 * (at + field), true))));
  const letters = (name: string, shift: number): Series =>
    pl.Series(
      name,
      each((at) => String.fromCharCode((chunk[at + CODES] >>> shift) & 255)),
      pl.Utf8,
    );

  const frame = pl.DataFrame([
    wide("ts_recv", TS_RECV),
    wide("ts_event", TS_EVENT),
    numbers("instrument_id", (at) => chunk[at + INSTRUMENT] >>> 0).cast(pl.UInt32),
    numbers("publisher_id", (at) => chunk[at + HEADER] >>> 16).cast(pl.UInt16),
    letters("action", 16),
    letters("side", 24),
    numbers("price", (at) =>
      chunk[at + PRICE + 1] === record.UNDEFINED_PRICE_HIGH ? NaN : priceAt(chunk, at),
    ),
    numbers("size", (at) =>
      sizeScale === 1 ? chunk[at + SIZE] >>> 0 : view.getFloat64(4 * (at + SCALED_SIZE), true) / sizeScale,
    ),
    wide("order_id", ORDER_ID),
    numbers("flags", (at) => chunk[at + CODES] & 255).cast(pl.UInt8),
  ]);
  return frame.withColumns(
    // The cast turns an undefined time, which is the largest unsigned number, into null.
    pl.col(["ts_recv", "ts_event"]).cast(pl.Int64, false).cast(pl.Datetime("ns", "UTC")),
    pl.col("price").fillNan(pl.lit(null)),
  );
}
