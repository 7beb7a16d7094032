import type { Int64 } from "../../records/int64.js";
import { digitsAt, POWERS_OF_TEN } from "../../table/numbers.js";
import { TimeReader } from "../../table/times.js";

/** Seconds since 1970 have ten digits from 2001 on. */
const SECOND_DIGITS = 10;

/** Takes a short cut for whole milliseconds and microseconds, which is how exchanges write times. */
export class EpochTimeReader extends TimeReader {
  /** Of the first time. One of another length goes the long way, in the unit that the first has set. */
  #length: number | undefined;

  override read(source: string, start: number, end: number, into: Int64): boolean {
    const decimals = end - start - SECOND_DIGITS;
    if (end - start === this.#length && (decimals === 3 || decimals === 6)) {
      const seconds = digitsAt(source, start, start + SECOND_DIGITS);
      const nanoseconds = digitsAt(source, start + SECOND_DIGITS, end) * POWERS_OF_TEN[9 - decimals];
      into.setParts(seconds, nanoseconds);
      if (seconds < 9e9 && nanoseconds >= 0) return true;
    }
    this.#length ??= end - start;
    return super.read(source, start, end, into);
  }
}
