import { countAnomaly } from "./anomalies.js";
import { LoneTrades } from "./lone-trades.js";
import {
  CLEAR,
  CODES,
  F_BAD_TS_RECV,
  F_SNAPSHOT,
  HEADER,
  KIND_FLOW_ONLY,
  ORDER_ID,
  RECORD_WORDS,
  type RecordChunk,
  SEQUENCE,
  SIZE,
  TRADE,
} from "./record.js";
import { continuesAt } from "./record-fields.js";
import type { Reading } from "./record-source.js";
import { SnapshotClock } from "./snapshot-clock.js";
import { WildTimes } from "./wild-times.js";

/** In place of a chunk: the wall clock vouches for the times so far, so nothing need be held back. */
export const SETTLE_NOW: RecordChunk = new Int32Array(0);

/** What every format's records go through: it mends and counts what shows without a book. */
export async function* repairRecords(
  chunks: AsyncIterable<RecordChunk>,
  reading: Reading,
): AsyncGenerator<RecordChunk> {
  const times = new WildTimes(reading);
  const trades = new LoneTrades(reading);
  const previous = new Int32Array(RECORD_WORDS);
  const snapshots = new SnapshotClock();
  function* repaired(fresh?: RecordChunk): Generator<RecordChunk, void> {
    const settled = times.settle(fresh);
    if (!reading.anomalies.no_ts_recv) return yield* checked(settled);
    for (const chunk of snapshots.date(settled)) yield* checked(chunk);
    if (!fresh) for (const chunk of snapshots.date()) yield* checked(chunk);
  }
  function* checked(chunk: RecordChunk): Generator<RecordChunk, void> {
    if (chunk.length === 0) return;
    const marks = marksIn(chunk);
    countDoubts(reading, chunk, marks, previous);
    previous.set(chunk.subarray(-RECORD_WORDS));
    yield trades.close(chunk, marks);
  }
  for await (const chunk of chunks) yield* repaired(chunk === SETTLE_NOW ? undefined : chunk);
  yield* repaired();
}

/** Where the few records are that need a closer look: trades, and those with a doubtful time. */
function marksIn(chunk: RecordChunk): number[] {
  const marks: number[] = [];
  for (let at = 0; at < chunk.length; at += RECORD_WORDS) {
    const codes = chunk[at + CODES];
    if ((codes & 0xff0000) === TRADE << 16 || (codes & (F_BAD_TS_RECV | F_SNAPSHOT)) === F_BAD_TS_RECV)
      marks.push(at);
  }
  return marks;
}

function countDoubts(
  { anomalies }: Reading,
  chunk: RecordChunk,
  marks: readonly number[],
  previous: RecordChunk,
): void {
  for (const at of marks) {
    const codes = chunk[at + CODES];
    const action = (codes >> 16) & 0xff;
    // The vendor flags every snapshot and clear that it makes up, since none was received.
    if (
      (codes & (F_BAD_TS_RECV | F_SNAPSHOT)) === F_BAD_TS_RECV &&
      action !== CLEAR &&
      !continuesAt(chunk, at)
    ) {
      countAnomaly(anomalies, "bad_ts_recv");
    }
    if (action === TRADE && repeats(chunk, at, at > 0 ? chunk : previous, Math.max(0, at - RECORD_WORDS))) {
      countAnomaly(anomalies, "repeated_trade");
    }
  }
}

/** Only order data with a sequence number or the aggressor's id can tell: elsewhere, equal trades are common. */
function repeats(chunk: RecordChunk, at: number, before: RecordChunk, beforeAt: number): boolean {
  if (before[beforeAt + CODES] !== chunk[at + CODES]) return false;
  const numbered = chunk[at + ORDER_ID] !== 0 || (chunk[at + SIZE] !== 0 && chunk[at + SEQUENCE] !== 0);
  if (!numbered || (chunk[at + HEADER] & (KIND_FLOW_ONLY << 8)) !== 0) return false;
  return chunk.subarray(at, at + RECORD_WORDS).every((word, index) => word === before[beforeAt + index]);
}
