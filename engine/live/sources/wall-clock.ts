import { unsignedAt } from "../../data/records/int64.js";
import { RECORD_WORDS, type RecordChunk, TS_RECV } from "../../data/records/record.js";

/** A stream whose times are this near to this machine's clock is happening now. Others are replays. */
const MAX_SKEW_MS = 60_000;

/** UTC nanoseconds. */
export function lastTimeOf(chunk: RecordChunk): bigint {
  return unsignedAt(chunk, chunk.length - RECORD_WORDS + TS_RECV);
}

/** How long ago a time was, by this machine's clock. */
export function ageMs(time: bigint): number {
  return Date.now() - Number(time / 1_000_000n);
}

export function isCurrent(time: bigint): boolean {
  return Math.abs(ageMs(time)) <= MAX_SKEW_MS;
}
