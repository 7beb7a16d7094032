/** A record in plain terms. Prices are units of 1e-9; null is the undefined price. */
export interface PlainRecord {
  time: bigint;
  action: string;
  side: string;
  price: bigint | null;
  size: number;
  id: bigint;
  flags: number;
  instrument?: number;
  publisher?: number;
}

export interface PlainLevel {
  price: bigint;
  /** The orders' sizes, front first. */
  queue: number[];
}

/** The venue rules as simply as they can be written: one list of orders, oldest first. */
export class ReferenceBook {
  orders: { id: bigint; side: string; price: bigint; size: number }[] = [];
  #inSnapshot = false;

  apply({ action, side, price, size, id, flags }: PlainRecord) {
    const snapshot = (flags & 32) !== 0;
    if (action === "R" || (snapshot && !this.#inSnapshot && action === "A")) this.orders = [];
    this.#inSnapshot = snapshot;

    const order = this.orders.find((one) => one.id === id);
    const remove = () => (this.orders = this.orders.filter((one) => one !== order));
    if (action === "C" && order && (order.size -= size) <= 0) remove();
    if ((action !== "A" && action !== "M") || price === null) return;
    if (action === "M" && order?.side === side && order.price === price && size <= order.size) {
      order.size = size;
    } else {
      remove();
      this.orders.push({ id, side, price, size });
    }
  }

  /** Best first. */
  levels(side: "A" | "B"): PlainLevel[] {
    const own = this.orders.filter((order) => order.side === side);
    const prices = [...new Set(own.map((order) => order.price))].sort((a, b) => (a < b ? -1 : 1));
    return (side === "B" ? prices.reverse() : prices).map((price) => ({
      price,
      queue: own.filter((order) => order.price === price).map((order) => order.size),
    }));
  }
}

export const total = (queue: number[]) => queue.reduce((sum, size) => sum + size, 0);
