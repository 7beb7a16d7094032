import type { BookStream } from "../../engine/data/records/book-stream.js";
import {
  CLEAR,
  CODES,
  F_LAST,
  F_SNAPSHOT,
  RECORD_WORDS,
  type RecordChunk,
  TS_RECV,
  TWO_TO_32,
} from "../../engine/data/records/record.js";

/** `time` and `completeTime` are the record's and its event's, in nanoseconds since the origin. */
export type RecordVisitor = (chunk: RecordChunk, at: number, time: number, completeTime: number) => void;

/**
 * Visits the records of every exchange event that is complete by `until`, which is what a row at that
 * time has seen. Both `origin` and `until` are UTC nanoseconds.
 */
export async function visitCompleteEvents(
  stream: BookStream,
  origin: bigint,
  until: bigint,
  visit: RecordVisitor,
): Promise<void> {
  const [originHigh, originLow] = [Number(origin >> 32n), Number(origin & 0xffffffffn)];
  const timeAt = (chunk: RecordChunk, at: number): number =>
    (chunk[at + TS_RECV + 1] - originHigh) * TWO_TO_32 + ((chunk[at + TS_RECV] >>> 0) - originLow);
  const limit = Number(until - origin);
  const clock = { read: -Infinity, visited: -Infinity };
  const release = (chunk: RecordChunk, from: number, to: number): void => {
    for (let at = from; at < to; at += RECORD_WORDS) {
      clock.visited = Math.max(clock.visited, timeAt(chunk, at));
      visit(chunk, at, clock.visited, clock.read);
    }
  };
  /** Copies of an event's first records, where a chunk ended inside it. */
  const begun: RecordChunk[] = [];

  for await (const chunk of stream.chunks) {
    let start = 0;
    for (let at = 0; at < chunk.length; at += RECORD_WORDS) {
      clock.read = Math.max(clock.read, timeAt(chunk, at));
      if (clock.read > limit) return;
      const codes = chunk[at + CODES];
      if ((codes & (F_LAST | F_SNAPSHOT)) === 0 && ((codes >> 16) & 0xff) !== CLEAR) continue;
      if (begun.length > 0) for (const part of begun.splice(0)) release(part, 0, part.length);
      release(chunk, start, at + RECORD_WORDS);
      start = at + RECORD_WORDS;
    }
    if (start < chunk.length) begun.push(chunk.slice(start));
  }
}
