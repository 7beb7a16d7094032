import type { MarketEvent } from "./core/market.js";
import { HALF_BILLIONTH } from "./core/resolution.js";
import { Timeline } from "./streaming/timeline.js";

// A fill that awaits its cancel or modify: its time, its order's number and its size.
const ORDER = 1;
const SIZE = 2;

// The two come within one exchange event. A fill of an order that never rested waits in vain.
const MAX_WAIT_S = 0.1;
const MAX_WAITING = 4096;

/**
 * What an order's owner did in the latest event, as sizes that are 0 where they do not apply. Use it to
 * count cancellations: a "cancel" or "modify" that only removes filled size is not one.
 */
export class OrderChange {
  readonly #fills = new Timeline(3);
  #added = 0;
  #cancelled = 0;
  #refilled = 0;

  /** Pass it every event, before you read it. */
  update(event: MarketEvent): void {
    this.#added = this.#cancelled = this.#refilled = 0;
    const { action, size } = event;
    if (action === "add") this.#added = size;
    else if (action === "fill") this.#remember(event);
    else if (action === "cancel") this.#cancelled = positivePart(size - this.#takeFilled(event));
    else if (action === "modify") {
      const filled = this.#takeFilled(event);
      if (event.price !== event.previousPrice) return;
      const growth = size - (event.previousSize - filled);
      this.#cancelled = positivePart(-growth);
      if (filled > 0) this.#refilled = positivePart(growth);
      else this.#added = positivePart(growth);
    }
  }

  /** By an add, or by a modify that keeps its price. */
  get added(): number {
    return this.#added;
  }

  /** By a cancel, or by a modify that keeps its price. */
  get cancelled(): number {
    return this.#cancelled;
  }

  /** Size that a filled order drew from a hidden reserve, as an iceberg does. */
  get refilled(): number {
    return this.#refilled;
  }

  #remember({ time, orderNumber, size }: MarketEvent): void {
    const fills = this.#fills;
    if (fills.tail - fills.head === MAX_WAITING) fills.head++;
    const at = fills.push(time);
    fills.data[at + ORDER] = orderNumber;
    fills.data[at + SIZE] = size;
  }

  #takeFilled(event: MarketEvent): number {
    const fills = this.#fills;
    // Reading the order's number costs a look-up, and mostly no fill is waiting.
    if (fills.head === fills.tail) return 0;
    const { time, orderNumber } = event;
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
    return filled;
  }
}

function positivePart(size: number): number {
  return size > HALF_BILLIONTH ? size : 0;
}
