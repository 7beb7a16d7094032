import { ADD, CODES, type RecordChunk, SET_LEVEL } from "../records/record.js";
import { sizeAt } from "../records/record-fields.js";

/** Enough of each to know their order of magnitude. */
const SAMPLE = 200;
const MIN_SAMPLE = 10;
/** In powers of ten. A thick book's levels can be a few thousand times its usual trade. */
const MAX_GAP = 5;

/** The geometric mean of the first sizes. */
class UsualSize {
  count: number = 0;
  #sumOfLogs: number = 0;

  get magnitude(): number {
    return this.count < MIN_SAMPLE ? NaN : this.#sumOfLogs / this.count;
  }

  add(chunk: RecordChunk, at: number, sizeScale: number): void {
    const size = sizeAt(chunk, at, sizeScale) / sizeScale;
    if (!(size > 0)) return;
    this.count++;
    this.#sumOfLogs += Math.log10(size);
  }
}

/** No file states its unit of size. This notices a book in satoshi beside trades in coins, or the reverse. */
export class SizeUnits {
  readonly #book: UsualSize = new UsualSize();
  readonly #trades: UsualSize = new UsualSize();

  get differ(): boolean {
    return Math.abs(this.#book.magnitude - this.#trades.magnitude) > MAX_GAP;
  }

  seeBook(chunk: RecordChunk, at: number, sizeScale: number): void {
    if (this.#book.count >= SAMPLE) return;
    const action = (chunk[at + CODES] >> 16) & 0xff;
    if (action === ADD || action === SET_LEVEL) this.#book.add(chunk, at, sizeScale);
  }

  seeTrade(chunk: RecordChunk, at: number, sizeScale: number): void {
    if (this.#trades.count < SAMPLE) this.#trades.add(chunk, at, sizeScale);
  }
}
