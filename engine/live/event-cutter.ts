import { countAnomaly } from "../data/records/anomalies.js";
import type { Anomalies } from "../data/records/book-stream.js";
import { Int64, unsignedAt } from "../data/records/int64.js";
import {
  CLEAR,
  CODES,
  F_LAST,
  F_SNAPSHOT,
  F_TOB,
  HEADER,
  KIND_PLAIN,
  KIND_STATE_ONLY,
  NO_SIDE,
  RECORD_WORDS,
  type RecordChunk,
  SET_LEVEL,
  TS_RECV,
} from "../data/records/record.js";

/** Whole events go on once there are this many records, so that one call of the sandbox stays short. */
const STEP_WORDS = 4096 * RECORD_WORDS;
/** An event that is longer goes on in parts. */
export const MAX_STEP_WORDS = 4 * STEP_WORDS;

export interface WholeEvents {
  /** Borrowed until the next are asked for. */
  readonly records: RecordChunk;
  /** The last record empties the book, and is not the start of a snapshot. */
  readonly voids: boolean;
}

const actionOf = (codes: number): number => (codes >> 16) & 0xff;

/** Whether a book can begin here: with a clear or a snapshot, or with levels that restate its view. */
export function beginsBook(records: RecordChunk, at: number): boolean {
  const codes = records[at + CODES];
  const restates = actionOf(codes) === SET_LEVEL && (records[at + HEADER] & (KIND_STATE_ONLY << 8)) !== 0;
  return actionOf(codes) === CLEAR || (codes & (F_SNAPSHOT | F_TOB)) !== 0 || restates;
}

/** A complete event of one record that has no order, for the same book as the record `like`. */
export function markerRecord(like: RecordChunk, action: number, time: bigint): RecordChunk {
  const record = new Int32Array(RECORD_WORDS);
  record.set(like.subarray(0, 2));
  record[HEADER] = (record[HEADER] & ~0xff00) | (KIND_PLAIN << 8);
  record[CODES] = F_LAST | (action << 16) | (NO_SIDE << 24);
  new BigUint64Array(record.buffer)[TS_RECV / 2] = time;
  return record;
}

/** Makes the records that arrive into what the replay needs: whole events, none of them before a row already taken. */
export class EventCutter {
  readonly anomalies: Anomalies = {};
  readonly #held: RecordChunk = new Int32Array(MAX_STEP_WORDS);
  #end: number = 0;
  /** The first time that no row has been taken for by the clock alone. */
  readonly #floor: Int64 = new Int64();
  readonly #latest: Int64 = new Int64();
  readonly #time: Int64 = new Int64();
  #waitsForBook: boolean = false;

  /** UTC nanoseconds of the latest record, or 0. */
  get latest(): bigint {
    return this.#latest.toBigInt();
  }

  /** How many records belong to an event that is not over. */
  get held(): number {
    return this.#end / RECORD_WORDS;
  }

  *add(chunk: RecordChunk): Generator<WholeEvents, void> {
    let from = 0;
    for (; this.#waitsForBook && from < chunk.length && !beginsBook(chunk, from);) from += RECORD_WORDS;
    if (from < chunk.length) this.#waitsForBook = false;
    let whole = from;
    for (let at = from; at < chunk.length; at += RECORD_WORDS) {
      const codes = chunk[at + CODES];
      const clears = actionOf(codes) === CLEAR;
      const voids = clears && (codes & (F_LAST | F_SNAPSHOT)) === F_LAST && this.#latest.high !== 0;
      this.#stamp(chunk, at);
      const end = at + RECORD_WORDS;
      const words = this.#end + end - from;
      if (clears || (codes & (F_LAST | F_SNAPSHOT)) !== 0 || words === MAX_STEP_WORDS) whole = end;
      if (whole < end || (words < STEP_WORDS && !voids)) continue;
      yield { records: this.#afterHeld(chunk.subarray(from, end)), voids };
      if (this.#waitsForBook) return yield* this.add(chunk.subarray(end));
      from = end;
    }
    if (whole > from) yield { records: this.#afterHeld(chunk.subarray(from, whole)), voids: false };
    if (this.#waitsForBook) return;
    this.#held.set(chunk.subarray(whole), this.#end);
    this.#end += chunk.length - whole;
  }

  /** Whether the clock's rows up to this time may be taken now. If so, no later record will be dated before it. */
  pass(time: bigint): boolean {
    if (this.#end > 0 || this.#waitsForBook || this.latest === 0n || time < this.#floor.toBigInt())
      return false;
    this.dateAfter(time);
    return true;
  }

  /** Rows up to this time have been taken, so a record that comes from now on is dated after it. */
  dateAfter(time: bigint): void {
    if (time >= this.#floor.toBigInt()) this.#floor.setBigInt(time + 1n);
  }

  /** Gives a clear that follows `last` and the rows so far, and then drops records until a book begins again. */
  interrupt(last: RecordChunk): RecordChunk {
    const [after, floor] = [unsignedAt(last, TS_RECV) + 1n, this.#floor.toBigInt()];
    this.#end = 0;
    this.#waitsForBook = true;
    return markerRecord(last, CLEAR, after > floor ? after : floor);
  }

  #stamp(chunk: RecordChunk, at: number): void {
    const time = this.#time;
    time.setWords(chunk[at + TS_RECV], chunk[at + TS_RECV + 1]);
    if (this.#floor.isAfter(time) && !this.#latest.isAfter(this.#floor)) {
      countAnomaly(this.anomalies, "late_record");
      time.copy(this.#floor);
      chunk[at + TS_RECV] = time.low;
      chunk[at + TS_RECV + 1] = time.high;
    }
    if (time.isAfter(this.#latest)) this.#latest.copy(time);
  }

  #afterHeld(records: RecordChunk): RecordChunk {
    if (this.#end === 0) return records;
    this.#held.set(records, this.#end);
    const joined = this.#held.subarray(0, this.#end + records.length);
    this.#end = 0;
    return joined;
  }
}
