import { unsignedAt } from "../../data/records/int64.js";
import { RecordBuilder } from "../../data/records/record-builder.js";
import {
  CLEAR,
  CODES,
  F_SNAPSHOT,
  HALT,
  KIND_CONTINUES,
  RECORD_WORDS,
  type RecordChunk,
  RESUME,
  TS_RECV,
} from "../../data/records/record.js";

export const actionAt = (chunk: RecordChunk, at: number): number => (chunk[at + CODES] >> 16) & 0xff;

/** Whether a record is a clear or belongs to a snapshot, and so owes nothing to earlier ones. */
export function restartsAt(chunk: RecordChunk, at: number): boolean {
  return actionAt(chunk, at) === CLEAR || (chunk[at + CODES] & F_SNAPSHOT) !== 0;
}

/** A record that is in no file, and so is not counted. */
export function madeUp(action: number, time: bigint): RecordChunk {
  const builder = new RecordBuilder();
  builder.add({ time, action, kind: KIND_CONTINUES });
  return builder.take();
}

/** The word offset of the first record that belongs after a cut at `time`. */
function cutIn(chunk: RecordChunk, time: bigint): number {
  if (unsignedAt(chunk, chunk.length - RECORD_WORDS + TS_RECV) < time) return chunk.length;
  for (let at = 0; at < chunk.length; at += RECORD_WORDS) {
    const own = unsignedAt(chunk, at + TS_RECV);
    if (own > time || (own === time && restartsAt(chunk, at))) return at;
  }
  return chunk.length;
}

/** The records from a cut on. A halt outlasts a clear, so it is said again. */
export async function* fromCut(
  chunks: AsyncIterable<RecordChunk>,
  time: bigint,
): AsyncGenerator<RecordChunk> {
  let [open, halted] = [false, false];
  for await (const chunk of chunks) {
    const cut: number = open ? 0 : cutIn(chunk, time);
    for (let at = 0; at < cut; at += RECORD_WORDS) {
      const action = actionAt(chunk, at);
      if (action === HALT || action === RESUME) halted = action === HALT;
    }
    if (cut === chunk.length) continue;
    if (!open && halted) yield madeUp(HALT, time);
    open = true;
    yield chunk.subarray(cut);
  }
}

/** The records before a cut, and a clear there. The rest is still read, so that all that is odd in it is counted. */
export async function* untilCut(
  chunks: AsyncIterable<RecordChunk>,
  time: bigint,
): AsyncGenerator<RecordChunk> {
  let closed = false;
  for await (const chunk of chunks) {
    if (closed) continue;
    const cut = cutIn(chunk, time);
    closed = cut < chunk.length;
    if (cut > 0) yield chunk.subarray(0, cut);
  }
  yield madeUp(CLEAR, time);
}
