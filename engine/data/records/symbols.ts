import { NS_PER_DAY } from "../../time/timestamp.js";
import { TS_RECV, TWO_TO_32 } from "./record.js";

/** UTC days since 1970, the end excluded. */
interface Naming {
  readonly symbols: readonly string[];
  readonly from: number;
  to: number;
}

/** The UTC day, counted from 1970, of a time in nanoseconds. */
export function dayOfWords(low: number, high: number): number {
  // A day is a multiple of 2¹⁶ ns, so dropping 16 bits keeps the division exact.
  return Math.floor(((high >>> 0) * (TWO_TO_32 / 65536) + (low >>> 16)) / (NS_PER_DAY / 65536));
}

export function dayOfRecord(chunk: Int32Array, at: number): number {
  return dayOfWords(chunk[at + TS_RECV], chunk[at + TS_RECV + 1]);
}

/** What each instrument id is called. Ids are unique only within a day. */
export class Symbols {
  readonly #namings: Map<number, Naming[]> = new Map();

  /** A mapping that is known in advance. */
  define(instrument: number, symbols: readonly string[], from: number = 0, to: number = Infinity): void {
    const known = this.#namings.get(instrument);
    if (known) known.push({ symbols, from, to });
    else this.#namings.set(instrument, [{ symbols, from, to }]);
  }

  /** A mapping met among the records. It holds from `day` until a later day gives the id another. */
  learn(instrument: number, symbols: readonly string[], day: number): void {
    const open = this.#namings.get(instrument)?.filter(({ to }) => to === Infinity) ?? [];
    if (open.some((naming) => naming.symbols.join() === symbols.join())) return;
    for (const naming of open) if (naming.from < day) naming.to = day;
    this.define(instrument, symbols, open.length === 0 ? 0 : day);
  }

  /** Every name of the id on that day. A continuous symbol and a contract's own may both apply. */
  of(instrument: number, day: number): string[] {
    const known = this.#namings.get(instrument) ?? [];
    const current = known.filter(({ from, to }) => from <= day && day < to);
    // A session's records can spill past the mapped dates. An id with only one name keeps it there.
    const unchanging = known.every(({ symbols }) => symbols[0] === known[0].symbols[0]);
    return (current.length === 0 && unchanging ? known.slice(0, 1) : current).flatMap(
      ({ symbols }) => symbols,
    );
  }
}
