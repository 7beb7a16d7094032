import type { Book } from "./core/market.js";

/** Order flow at one level (0, the best, unless given), as Cont, Kukanov and Stoikov define it. */
export class OrderFlow {
  readonly #level: number;
  #bidPrice = NaN;
  #bidSize = 0;
  #askPrice = NaN;
  #askSize = 0;

  constructor(level: number = 0) {
    if (!Number.isInteger(level) || level < 0) {
      throw new RangeError(`OrderFlow needs a whole level from 0, but got ${level}.`);
    }
    this.#level = level;
  }

  /**
   * Call it once in every `onBook`. Returns the size that the bid gained less the size that the ask
   * gained since the last call. A side counts 0 unless both books have that level.
   */
  next(book: Book): number {
    const bidPrice = book.bidPrice(this.#level);
    const bidSize = book.bidSize(this.#level);
    const askPrice = book.askPrice(this.#level);
    const askSize = book.askSize(this.#level);

    let flow = 0;
    if (bidPrice >= this.#bidPrice) flow += bidSize;
    if (bidPrice <= this.#bidPrice) flow -= this.#bidSize;
    if (askPrice <= this.#askPrice) flow -= askSize;
    if (askPrice >= this.#askPrice) flow += this.#askSize;

    this.#bidPrice = bidPrice;
    this.#bidSize = bidSize;
    this.#askPrice = askPrice;
    this.#askSize = askSize;
    return flow;
  }
}
