import type { Exports } from "./kernel.js";

/** The bids or the asks. Level 0 is the best; a missing level has price NaN, size 0 and count 0. */
export class BookSide {
  readonly #kernel: Exports;
  readonly #book: number;
  readonly #side: number;

  constructor(kernel: Exports, book: number, side: number) {
    this.#kernel = kernel;
    this.#book = book;
    this.#side = side;
  }

  get levels(): number {
    return this.#kernel.levels(this.#book, this.#side);
  }

  price(level: number): number {
    return this.#kernel.levelPrice(this.#book, this.#side, level);
  }

  size(level: number): number {
    return this.#kernel.levelSize(this.#book, this.#side, level);
  }

  count(level: number): number {
    return this.#kernel.levelCount(this.#book, this.#side, level);
  }

  /** The total size over the best `levels` levels. */
  depth(levels: number): number {
    return this.#kernel.depth(this.#book, this.#side, levels);
  }

  /** How many levels are better than a price. */
  levelOf(price: number): number {
    return this.#kernel.rankOf(this.#book, this.#side, price);
  }

  /** 0 past the end of the queue. */
  orderSize(level: number, position: number): number {
    return this.#kernel.orderSize(this.#book, this.#side, level, position);
  }

  orderJoinedAt(level: number, position: number): number {
    return this.#kernel.orderJoinedAt(this.#book, this.#side, level, position);
  }

  orderNumber(level: number, position: number): number {
    return this.#kernel.orderNumber(this.#book, this.#side, level, position);
  }
}
