import type { Int64 } from "./int64.js";
import { BID, UNDEFINED_PRICE_HIGH } from "./record.js";

// A level is four cells.
export const LEVEL_CELLS = 4;
export const PRICE_LOW = 0;
export const PRICE_HIGH = 1;
export const LEVEL_SIZE = 2;
export const ORDER_COUNT = 3;

/** The best levels of one side, as one input record shows them. They are kept best first. */
export class ShownLevels {
  readonly side: number;
  cells: Float64Array = new Float64Array(16 * LEVEL_CELLS);
  end: number = 0;
  /** How many levels came with a size and no price. */
  unpriced: number = 0;

  constructor(side: number) {
    this.side = side;
  }

  /** In any order. A level with no price or no size is left out, and two at one price are added up. */
  push(price: Int64, size: number, count: number = 0): void {
    if (!(size > 0)) return;
    if (price.high === UNDEFINED_PRICE_HIGH) return void this.unpriced++;
    if (this.end === this.cells.length) this.#grow();
    const { cells, end } = this;
    const low = price.low >>> 0;
    let at = end;
    while (at > 0 && this.#lead(at - LEVEL_CELLS, low, price.high) <= 0) at -= LEVEL_CELLS;
    if (at < end && this.#lead(at, low, price.high) === 0) {
      cells[at + LEVEL_SIZE] += size;
      cells[at + ORDER_COUNT] += count;
      return;
    }
    if (at < end) cells.copyWithin(at + LEVEL_CELLS, at, end);
    cells[at + PRICE_LOW] = low;
    cells[at + PRICE_HIGH] = price.high;
    cells[at + LEVEL_SIZE] = size;
    cells[at + ORDER_COUNT] = count;
    this.end += LEVEL_CELLS;
  }

  /** Positive if the level at `at` has a better price than `other`'s, and 0 if it has the same. */
  compare(at: number, other: ShownLevels, otherAt: number): number {
    return this.#lead(at, other.cells[otherAt + PRICE_LOW], other.cells[otherAt + PRICE_HIGH]);
  }

  /** Takes over the other's levels, and leaves it empty. */
  takeFrom(other: ShownLevels): void {
    const spare = this.cells;
    this.cells = other.cells;
    this.end = other.end;
    other.cells = spare;
    other.end = other.unpriced = 0;
  }

  #lead(at: number, low: number, high: number): number {
    const above = this.cells[at + PRICE_HIGH] - high || this.cells[at + PRICE_LOW] - low;
    return this.side === BID ? above : -above;
  }

  #grow(): void {
    const cells = new Float64Array(2 * this.cells.length);
    cells.set(this.cells);
    this.cells = cells;
  }
}
