import { InputError } from "../../errors.js";

/** Just under what a `Map` can hold. */
const MAX_OPEN_ORDERS = 16_000_000;

/** The orders that a reader must remember, because its format's later messages give only their ids. */
export class OpenOrders<Id, Order extends { size: number }> {
  readonly #orders: Map<Id, Order> = new Map();
  readonly #file: string;

  constructor(file: string) {
    this.#file = file;
  }

  get(id: Id): Order | undefined {
    return this.#orders.get(id);
  }

  values(): Iterable<Order> {
    return this.#orders.values();
  }

  add(id: Id, order: Order): void {
    if (this.#orders.set(id, order).size <= MAX_OPEN_ORDERS) return;
    throw new InputError(
      `${this.#file} leaves over 16 million orders resting at once, which is the limit. Check that its deletions are being read.`,
    );
  }

  reduce(id: Id, size: number): void {
    const order = this.#orders.get(id);
    if (order && (order.size -= size) <= 0) this.#orders.delete(id);
  }

  clear(): void {
    this.#orders.clear();
  }
}
