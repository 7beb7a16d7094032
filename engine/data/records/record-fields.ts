import {
  HEADER,
  INSTRUMENT,
  KIND_CONTINUES,
  PRICE,
  PRICE_SCALE,
  type RecordChunk,
  SCALED_SIZE,
  SIZE,
  TWO_TO_32,
} from "./record.js";

const UNDEFINED_SIZE = 0xffffffff;
const scaledSize = new Float64Array(1);
const scaledSizeWords = new Int32Array(scaledSize.buffer);

/** A record's price in currency units. */
export function priceAt(chunk: RecordChunk, at: number): number {
  return (chunk[at + PRICE + 1] * TWO_TO_32 + (chunk[at + PRICE] >>> 0)) / PRICE_SCALE;
}

/** A record's size in whole units of 1/sizeScale; 0 if it is undefined. */
export function sizeAt(chunk: RecordChunk, at: number, sizeScale: number): number {
  if (sizeScale === 1) {
    const size = chunk[at + SIZE] >>> 0;
    return size === UNDEFINED_SIZE ? 0 : size;
  }
  scaledSizeWords[0] = chunk[at + SCALED_SIZE];
  scaledSizeWords[1] = chunk[at + SCALED_SIZE + 1];
  return scaledSize[0] > 0 ? scaledSize[0] : 0;
}

/** One number for a record's publisher and instrument. */
export function bookKeyAt(chunk: RecordChunk, at: number): number {
  return (chunk[at + HEADER] >>> 16) * TWO_TO_32 + (chunk[at + INSTRUMENT] >>> 0);
}

/** Whether the next record comes from the same input record. */
export function continuesAt(chunk: RecordChunk, at: number): boolean {
  return (chunk[at + HEADER] & (KIND_CONTINUES << 8)) !== 0;
}

/** From one time to another, each given by the offset of its low word. Exact up to 104 days. */
export function nanosecondsBetween(
  first: RecordChunk,
  from: number,
  second: RecordChunk,
  to: number,
): number {
  return (second[to + 1] - first[from + 1]) * TWO_TO_32 + ((second[to] >>> 0) - (first[from] >>> 0));
}
