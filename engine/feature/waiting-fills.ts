import type { MarketEvent } from "./core/market.js";
import { Timeline } from "./streaming/timeline.js";

// An entry: the fill's time, its order's number and its size.
const ORDER = 1;
const SIZE = 2;

// A fill and its cancel come within one exchange event. A fill of an order that never rested waits in vain.
const MAX_WAIT_S = 0.1;
const MAX_WAITING = 4096;

/** Fills that await the cancel or modify that takes their size off the book. */
export class WaitingFills {
  isEmpty = true;
  readonly #fills = new Timeline(3);

  add({ time, orderNumber, size }: MarketEvent): void {
    const fills = this.#fills;
    if (fills.tail - fills.head === MAX_WAITING) fills.head++;
    const at = fills.push(time);
    fills.data[at + ORDER] = orderNumber;
    fills.data[at + SIZE] = size;
    this.isEmpty = false;
  }

  /** The filled size of this event's order, which then waits no more. */
  take({ time, orderNumber }: MarketEvent): number {
    const fills = this.#fills;
    const { data } = fills;
    let filled = 0;
    for (let entry = fills.head; entry < fills.tail; entry++) {
      const at = fills.offset(entry);
      if (data[at] < time - MAX_WAIT_S) data[at + SIZE] = 0;
      if (data[at + ORDER] === orderNumber) {
        filled += data[at + SIZE];
        data[at + SIZE] = 0;
      }
      if (entry === fills.head && data[at + SIZE] === 0) fills.head++;
    }
    this.isEmpty = fills.head === fills.tail;
    return filled;
  }
}
