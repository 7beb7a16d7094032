import {
  CLEAR,
  CODES,
  F_LAST,
  F_SNAPSHOT,
  RECORD_WORDS,
  type RecordChunk,
} from "../../data/records/record.js";
import { copyBytes } from "./copy-bytes.js";

/** Word offsets into the shared records. */
export interface Span {
  readonly from: number;
  readonly to: number;
}

/**
 * Copies a stream into the two halves of the shared records in turn. A span ends on a whole event,
 * and where it ends does not depend on how the reader cut the records.
 */
export class RecordFeed {
  /** How many records at the end of the data belong to an event that never completed. */
  leftOver = 0;
  readonly #records: Int32Array;

  constructor(records: Int32Array) {
    this.#records = records;
  }

  /** A span stays untouched until the one after the next is asked for. */
  async *spans(chunks: AsyncIterable<RecordChunk>): AsyncGenerator<Span> {
    const records = this.#records;
    const spanWords = records.length / 2;
    let from = 0;
    let end = 0;
    for await (const chunk of chunks) {
      for (let taken = 0; taken < chunk.length;) {
        const words = Math.min(chunk.length - taken, from + spanWords - end);
        copyBytes(chunk.subarray(taken, taken + words), records.subarray(end));
        taken += words;
        end += words;
        if (end < from + spanWords) continue;

        const whole = endOfLastEvent(records, from, end);
        const to = whole > from ? whole : end;
        yield { from, to };
        from = spanWords - from;
        records.copyWithin(from, to, end);
        end = from + end - to;
      }
    }
    const to = endOfLastEvent(records, from, end);
    this.leftOver = (end - to) / RECORD_WORDS;
    if (end > from) yield { from, to };
  }
}

/** The word offset after the last whole event between two others, or `from` if there is none. */
export function endOfLastEvent(records: Int32Array, from: number, end: number): number {
  for (let to = end; to > from; to -= RECORD_WORDS) {
    const codes = records[to - RECORD_WORDS + CODES];
    if ((codes & (F_LAST | F_SNAPSHOT)) !== 0 || ((codes >> 16) & 0xff) === CLEAR) return to;
  }
  return from;
}
