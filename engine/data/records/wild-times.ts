import { formatTimestamp } from "../../time/timestamp.js";
import { noteAnomaly } from "./anomalies.js";
import { unsignedAt } from "./int64.js";
import { CODES, F_SNAPSHOT, RECORD_WORDS, type RecordChunk, TS_EVENT, TS_RECV } from "./record.js";
import { bookKeyAt, continuesAt, nanosecondsBetween } from "./record-fields.js";
import type { Reading } from "./record-source.js";

/** A time is wild when it is this far ahead of the records around it, in nanoseconds. */
const MIN_LEAD = 10e9;
/** A time's high word counts 4.3 s, so any such lead moves it by at least this. */
const MIN_HIGH_STEP = 2;
/** So many later records of the book must go on from the earlier time. One or two could be late themselves. */
const WITNESSES = 3;
const MAX_LOOK_WORDS = 4096 * RECORD_WORDS;

const SOUND = -1;
const UNDECIDED = -2;

/**
 * Finds a record stamped far ahead of its neighbours, which would drag every later one to its time. It
 * takes the next record's time, the latest at which it can have arrived, so that nothing is seen early.
 */
export class WildTimes {
  readonly #reading: Reading;
  /** The high word of the previous record's time. */
  #high: number = -MIN_HIGH_STEP;
  /** From a record that jumps ahead, until later ones say whether the clock did. */
  #held: RecordChunk = new Int32Array(0);
  #heldPlace: string | undefined;

  constructor(reading: Reading) {
    this.#reading = reading;
  }

  /** The records that are settled. Call it once more with none, at the end of the file. */
  settle(fresh?: RecordChunk): RecordChunk {
    const heldWords = this.#held.length;
    const chunk = fresh && heldWords > 0 ? joined(this.#held, fresh) : (fresh ?? this.#held);
    const placeOf = (at: number): string | undefined =>
      at >= heldWords ? this.#reading.locate?.(at - heldWords) : at === 0 ? this.#heldPlace : undefined;
    const highBefore = (at: number): number =>
      at === 0 ? this.#high : chunk[at - RECORD_WORDS + TS_RECV + 1];
    let at = nextJump(chunk, 0, this.#high);
    for (; at < chunk.length; at = nextJump(chunk, at + RECORD_WORDS, chunk[at + TS_RECV + 1])) {
      if ((chunk[at + CODES] & F_SNAPSHOT) !== 0) continue;
      const witness = findWitness(chunk, at, highBefore(at), fresh === undefined);
      if (witness === UNDECIDED) break;
      if (witness !== SOUND) this.#mend(chunk, at, witness, placeOf(at));
    }
    this.#high = highBefore(at);
    this.#heldPlace = at < chunk.length ? placeOf(at) : undefined;
    this.#held = chunk.slice(at);
    return chunk.subarray(0, at);
  }

  #mend(chunk: RecordChunk, start: number, witness: number, place: string | undefined): void {
    const wild = unsignedAt(chunk, start + TS_RECV);
    noteAnomaly(this.#reading, "future_time", () => place ?? `the record stamped ${formatTimestamp(wild)}`);
    if (this.#reading.options.strict) return;
    const time = witness + TS_RECV;
    for (let at = start; at < witness; at += RECORD_WORDS) {
      for (const field of [at + TS_RECV, at + TS_EVENT]) {
        if (unsignedAt(chunk, field) === wild) chunk.copyWithin(field, time, time + 2);
      }
    }
  }
}

/** The first record from `at` on whose time may be far ahead of the one before, or the chunk's end. */
function nextJump(chunk: RecordChunk, at: number, highBefore: number): number {
  for (let high = highBefore; at < chunk.length; at += RECORD_WORDS) {
    const next = chunk[at + TS_RECV + 1];
    if (next - high >= MIN_HIGH_STEP) break;
    high = next;
  }
  return at;
}

/** The book's first record that goes on from before the jump at `start`, if enough of them do. */
function findWitness(chunk: RecordChunk, start: number, highBefore: number, ended: boolean): number {
  let first = SOUND;
  let witnesses = 0;
  for (let at = start + RECORD_WORDS; at < chunk.length; at += RECORD_WORDS) {
    if (chunk[at + CODES] & F_SNAPSHOT) return SOUND;
    const lead = nanosecondsBetween(chunk, at + TS_RECV, chunk, start + TS_RECV);
    // The rest of one message shares its stamp.
    if (lead === 0 && first === SOUND && at - start < MAX_LOOK_WORDS) continue;
    if (lead < MIN_LEAD || at - start > MAX_LOOK_WORDS) return SOUND;
    if (bookKeyAt(chunk, at) !== bookKeyAt(chunk, start)) continue;
    if (highBefore - chunk[at + TS_RECV + 1] > MIN_HIGH_STEP) return SOUND;
    if (first === SOUND) first = at;
    if (!continuesAt(chunk, at) && ++witnesses === WITNESSES) return first;
  }
  if (!ended) return UNDECIDED;
  return witnesses === WITNESSES - 1 ? first : SOUND;
}

function joined(first: RecordChunk, second: RecordChunk): RecordChunk {
  const both = new Int32Array(first.length + second.length);
  both.set(first);
  both.set(second, first.length);
  return both;
}
