import { countAnomaly } from "./anomalies.js";
import {
  CODES,
  F_LAST,
  HEADER,
  KIND_CONTINUES,
  KIND_PLAIN,
  NO_SIDE,
  NONE,
  RECORD_WORDS,
  type RecordChunk,
  TRADE,
  TS_EVENT,
  TS_RECV,
} from "./record.js";
import { bookKeyAt, continuesAt, nanosecondsBetween } from "./record-fields.js";
import { carry, type Reading } from "./record-source.js";

/** Nanoseconds within which the rest of a trade's event arrives. */
const EVENT_SPAN = 1e6;
const ACTION_AND_LAST = (0xff << 16) | F_LAST;

/**
 * A feed of the best levels leaves out the end of an event that does not change them. Its trade then has
 * no `F_LAST`, and would wait for the book's next record. This ends such an event at the trade's own time.
 */
export class LoneTrades {
  readonly #reading: Reading;
  /** By book, a trade whose event is still open. */
  readonly #open: Map<number, RecordChunk>;

  constructor(reading: Reading) {
    this.#reading = reading;
    this.#open = carry(reading, "open trades", () => new Map<number, RecordChunk>());
  }

  /** The chunk, with a record that ends the event before each that shows a trade to have stood alone. `marks` holds the offset of every trade. */
  close(chunk: RecordChunk, marks: readonly number[]): RecordChunk {
    const open = this.#open;
    const endings: (readonly [number, RecordChunk])[] = [];
    let waiting = open.size > 0;
    let passed = 0;
    for (let at = 0; at < chunk.length; at += RECORD_WORDS) {
      if (!waiting) {
        while (passed < marks.length && marks[passed] < at) passed++;
        if (passed === marks.length) break;
        at = marks[passed];
      } else {
        const trade = open.get(bookKeyAt(chunk, at));
        if (trade && isLaterEvent(trade, 0, chunk, at)) endings.push([at, endingOf(trade)]);
        if (trade) open.delete(bookKeyAt(chunk, at));
        waiting = open.size > 0;
      }
      if ((chunk[at + CODES] & ACTION_AND_LAST) !== TRADE << 16) continue;
      while (continuesAt(chunk, at) && at + RECORD_WORDS < chunk.length) at += RECORD_WORDS;
      const next = at + RECORD_WORDS;
      const goesOn =
        next < chunk.length &&
        bookKeyAt(chunk, next) === bookKeyAt(chunk, at) &&
        !isLaterEvent(chunk, at, chunk, next);
      if (goesOn || (chunk[at + CODES] & F_LAST) !== 0) continue;
      open.set(bookKeyAt(chunk, at), chunk.slice(at, next));
      waiting = true;
    }
    countAnomaly(this.#reading.anomalies, "lone_trade", endings.length);
    return endings.length === 0 || this.#reading.options.strict ? chunk : withInserted(chunk, endings);
  }
}

function isLaterEvent(trades: RecordChunk, trade: number, chunk: RecordChunk, at: number): boolean {
  return (
    nanosecondsBetween(trades, trade + TS_RECV, chunk, at + TS_RECV) > EVENT_SPAN &&
    nanosecondsBetween(trades, trade + TS_EVENT, chunk, at + TS_EVENT) !== 0
  );
}

/** It stands for no input record, so it counts as a part of the next. */
function endingOf(trade: RecordChunk): RecordChunk {
  trade[HEADER] = (trade[HEADER] & ~0xff00) | ((KIND_PLAIN | KIND_CONTINUES) << 8);
  trade[CODES] = F_LAST | (NONE << 16) | (NO_SIDE << 24);
  return trade;
}

function withInserted(chunk: RecordChunk, records: readonly (readonly [number, RecordChunk])[]): RecordChunk {
  const longer = new Int32Array(chunk.length + records.length * RECORD_WORDS);
  let from = 0;
  for (const [index, [at, record]] of records.entries()) {
    longer.set(chunk.subarray(from, at), from + index * RECORD_WORDS);
    longer.set(record, at + index * RECORD_WORDS);
    from = at;
  }
  longer.set(chunk.subarray(from), from + records.length * RECORD_WORDS);
  return longer;
}
