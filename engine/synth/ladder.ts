/** +1 for the bid side or a buyer, -1 for the ask side or a seller. */
export type Sign = 1 | -1;

export interface SynthOrder {
  readonly id: number;
  readonly sign: Sign;
  /** In ticks. */
  price: number;
  size: number;
  /** When it joined its queue, in seconds; NaN for an order of the snapshot. */
  joined: number;
}

/** One side of a generated book. Its levels are one tick apart, and between events none is empty. */
export class SynthLadder {
  /** The best level first, and in each the front of the queue first. */
  readonly queues: SynthOrder[][] = [];
  readonly sign: Sign;
  /** In ticks. */
  best: number;
  orders = 0;

  constructor(sign: Sign, best: number) {
    this.sign = sign;
    this.best = best;
  }

  priceAt(level: number): number {
    return this.best - this.sign * level;
  }

  levelOf(order: SynthOrder): number {
    return (this.best - order.price) * this.sign;
  }

  /** The order may open a level one tick beyond either end. */
  join(order: SynthOrder): void {
    const level = this.levelOf(order);
    if (level < 0) {
      this.queues.unshift([order]);
      this.best = order.price;
    } else {
      (this.queues[level] ??= []).push(order);
    }
    this.orders++;
  }

  /** Only a level at either end may lose its last order. */
  leave(order: SynthOrder): void {
    const level = this.levelOf(order);
    const queue = this.queues[level];
    queue.splice(queue.indexOf(order), 1);
    this.orders--;
    if (queue.length > 0) return;
    this.queues.splice(level, 1);
    if (level === 0) this.best -= this.sign;
  }

  /** Counts through the queues from the front of the best. */
  orderAt(index: number): SynthOrder {
    let level = 0;
    while (index >= this.queues[level].length) index -= this.queues[level++].length;
    return this.queues[level][index];
  }

  isAlone(order: SynthOrder): boolean {
    return this.queues[this.levelOf(order)].length === 1;
  }
}
