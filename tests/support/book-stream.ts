import type { BookStream } from "../../engine/data/records/book-stream.js";
import { splitChunk } from "../../engine/data/records/record-builder.js";
import type { RecordChunk } from "../../engine/data/records/record.js";

/** Records in memory as a stream. They are copied, so the same ones can be streamed again. */
export function bookStreamOf(name: string, records: RecordChunk, sizeScale: number = 1): BookStream {
  const pieces = splitChunk(records.slice());
  const chunks = { [Symbol.asyncIterator]: () => ({ next: () => Promise.resolve(pieces.next()) }) };
  return { name, sizeScale, chunks, anomalies: () => ({}) };
}
