import { ADD, CANCEL, FILL, MODIFY, TRADE } from "../data/records/record.js";
import { SynthLadder, type SynthOrder, type Sign } from "./ladder.js";
import type { Tape } from "./tape.js";

/** Hears what traders do, just before the book changes. Fills and their removals are not included. */
export interface FlowListener {
  onAdd?(time: number, order: SynthOrder, level: number): void;
  onCancel?(time: number, order: SynthOrder): void;
  onModify?(time: number, order: SynthOrder, price: number, size: number): void;
  onTrade?(time: number, sign: Sign, size: number): void;
}

/** Keeps the queues and writes the records that a feed in CME's style would carry. */
export class Exchange {
  readonly bids: SynthLadder;
  readonly asks: SynthLadder;
  /** Seconds since the open. */
  time = 0;
  listeners: readonly FlowListener[] = [];
  readonly #tape: Tape;
  #lastId = 0;

  constructor(tape: Tape, bestBid: number) {
    this.#tape = tape;
    this.bids = new SynthLadder(1, bestBid);
    this.asks = new SynthLadder(-1, bestBid + 1);
  }

  /** In ticks. */
  get mid(): number {
    return (this.bids.best + this.asks.best) / 2;
  }

  /** In ticks. */
  get spread(): number {
    return this.asks.best - this.bids.best;
  }

  side(sign: number): SynthLadder {
    return sign > 0 ? this.bids : this.asks;
  }

  /** Level -1 is one tick inside the best quote. */
  add(side: SynthLadder, level: number, size: number, joined: number = this.time): void {
    const order = { id: ++this.#lastId, sign: side.sign, price: side.priceAt(level), size, joined };
    for (const listener of this.listeners) listener.onAdd?.(this.time, order, Math.max(level, 0));
    side.join(order);
    this.#tape.write(this.time, ADD, order, size);
  }

  cancel(order: SynthOrder): void {
    for (const listener of this.listeners) listener.onCancel?.(this.time, order);
    this.#remove(order);
  }

  modify(order: SynthOrder, price: number, size: number): void {
    for (const listener of this.listeners) listener.onModify?.(this.time, order, price, size);
    this.#amend(order, price, size);
  }

  /**
   * Trades up to `wanted` against the front of the best queue. If that would empty a queue that is to
   * `survive`, its last order proves to be an iceberg and shows its size again.
   */
  trade(resting: SynthLadder, wanted: number, survive: boolean): void {
    const queue = resting.queues[0];
    let size = 0;
    let reached = 0;
    while (size < wanted && reached < queue.length) size = Math.min(wanted, size + queue[reached++].size);
    const filled = queue.slice(0, reached);

    const sign: Sign = resting.sign > 0 ? -1 : 1;
    const aggressor = { id: ++this.#lastId, sign, price: resting.best, size, joined: this.time };
    for (const listener of this.listeners) listener.onTrade?.(this.time, sign, size);
    this.#tape.write(this.time, TRADE, aggressor, size);

    let left = size;
    for (const order of filled) {
      this.#tape.write(this.time, FILL, order, Math.min(left, order.size));
      left -= order.size;
    }
    left = size;
    for (const order of filled) {
      const rest = order.size - left;
      left -= order.size;
      if (rest > 0) this.#amend(order, order.price, rest);
      else if (survive && queue.length === 1) this.#amend(order, order.price, order.size);
      else this.#remove(order);
    }
  }

  #remove(order: SynthOrder): void {
    this.side(order.sign).leave(order);
    this.#tape.write(this.time, CANCEL, order, order.size);
  }

  #amend(order: SynthOrder, price: number, size: number): void {
    if (price !== order.price || size > order.size) {
      const side = this.side(order.sign);
      side.leave(order);
      order.price = price;
      order.joined = this.time;
      side.join(order);
    }
    order.size = size;
    this.#tape.write(this.time, MODIFY, order, size);
  }
}
