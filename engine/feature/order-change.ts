import type { MarketEvent } from "./core/market.js";
import { HALF_BILLIONTH } from "./core/resolution.js";
import { WaitingFills } from "./waiting-fills.js";

/**
 * What an order's owner did in the latest event, as sizes that are 0 where they do not apply. Use it to
 * count cancellations: a "cancel" or "modify" that only removes filled size is not one.
 */
export class OrderChange {
  readonly #fills = new WaitingFills();
  #added = 0;
  #cancelled = 0;
  #refilled = 0;

  /** Pass it every event that `onEvent` gets, before you read it. It knows of fills even if `actions` leaves them out. */
  update(event: MarketEvent): void {
    const { action, size } = event;
    this.#added = action === "add" ? size : 0;
    this.#cancelled = this.#refilled = 0;
    if (action === "fill") this.#fills.add(event);
    if (action !== "cancel" && action !== "modify") return;
    // Mostly no fill is waiting. A call that is rare is not inlined, which keeps each feature's code small.
    const filled = this.#fills.isEmpty ? 0 : this.#fills.take(event);
    if (action === "cancel") this.#cancelled = positivePart(size - filled);
    else if (event.price === event.previousPrice) {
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
}

function positivePart(size: number): number {
  return size > HALF_BILLIONTH ? size : 0;
}
