import type { Random } from "../random.js";
import type { Exchange } from "./exchange.js";
import type { SynthLadder, SynthOrder } from "./ladder.js";

/** The number of levels that a side keeps. */
export const DEPTH = { least: 10, most: 16 } as const;

/** A slow, mean-reverting normal variable, stepped once a second. */
export class Mood {
  value: number;
  readonly #random: Random;
  readonly #kept: number;
  readonly #shock: number;

  constructor(random: Random, halfLifeS: number, deviation: number) {
    this.#random = random;
    this.#kept = 0.5 ** (1 / halfLifeS);
    this.#shock = deviation * Math.sqrt(1 - this.#kept ** 2);
    this.value = deviation * random.normal();
  }

  step(): void {
    this.value = this.#kept * this.value + this.#shock * this.#random.normal();
  }
}

/** The order flow between moves of the mid. Nothing here changes the best bid or the best ask. */
export class Traders {
  readonly #exchange: Exchange;
  readonly #random: Random;
  /** On each side. */
  readonly #usualOrders: number;
  // How far each kind of flow leans to the bid side, from -1 to 1. They make the flow persist.
  readonly #tradeLean: Mood;
  readonly #addLean: Mood;
  readonly #cancelLean: Mood;

  constructor(exchange: Exchange, random: Random, eventRate: number) {
    this.#exchange = exchange;
    this.#random = random;
    this.#usualOrders = 30 + 3 * eventRate;
    this.#tradeLean = new Mood(random, 20, 0.3);
    this.#addLean = new Mood(random, 10, 0.1);
    this.#cancelLean = new Mood(random, 10, 0.1);
  }

  stepMoods(): void {
    this.#tradeLean.step();
    this.#addLean.step();
    this.#cancelLean.step();
  }

  /** Fills an empty side with orders of unknown age. */
  populate(side: SynthLadder): void {
    for (let level = 0; level < DEPTH.least; level++) {
      const orders = 1 + this.#random.below((2 * this.#usualOrders) / DEPTH.least);
      for (let i = 0; i < orders; i++) this.#exchange.add(side, level, this.drawSize(), NaN);
    }
  }

  /** One add, cancel, modify or trade. */
  act(): void {
    const draw = this.#random.next();
    if (draw < 0.1)
      return this.#exchange.trade(this.#drawSide(-this.#tradeLean.value), this.drawSize(), true);
    if (draw < 0.24) return this.#modify(this.#drawOrder(this.#drawSide(0)));

    // A crowded side loses orders and a thin one gains them, so the book neither drains nor swells.
    const { bids, asks } = this.#exchange;
    const orders = bids.orders + asks.orders;
    const crowding = (bids.orders - asks.orders) / orders;
    if (this.#random.chance(orders / (orders + 2 * this.#usualOrders))) {
      const side = this.#drawSide(this.#cancelLean.value + crowding);
      const order = this.#drawOrder(side);
      if (!side.isAlone(order)) return this.#exchange.cancel(order);
    }
    const side = this.#drawSide(this.#addLean.value - crowding);
    this.#exchange.add(side, this.#drawLevel(side), this.drawSize());
  }

  /** A third are one lot, and the tail is long. */
  drawSize(): number {
    return Math.ceil(Math.exp(0.5 + 1.2 * this.#random.normal()));
  }

  #modify(order: SynthOrder): void {
    const exchange = this.#exchange;
    const random = this.#random;
    const side = exchange.side(order.sign);
    // Only a cut keeps an order in its place, and the last order of a level has to stay.
    const mustStay = side.isAlone(order);
    const draw = random.next();
    if (order.size > 1 && (mustStay || draw < 0.4)) {
      exchange.modify(order, order.price, 1 + random.below(order.size - 1));
    } else if (mustStay) {
      exchange.add(side, side.levelOf(order), this.drawSize());
    } else if (draw < 0.6) {
      exchange.modify(order, order.price, order.size + 1 + random.below(3));
    } else {
      const level = side.levelOf(order);
      const inward = level === side.queues.length - 1 || (level > 0 && random.chance(0.5));
      exchange.modify(order, side.priceAt(level + (inward ? -1 : 1)), order.size);
    }
  }

  #drawSide(lean: number): SynthLadder {
    return this.#exchange.side(lean - this.#random.between(-1, 1));
  }

  #drawLevel(side: SynthLadder): number {
    return Math.floor(4 * this.#random.exponential()) % side.queues.length;
  }

  /** Often a queue's newest order, which makes some orders fleeting; otherwise any. */
  #drawOrder(side: SynthLadder): SynthOrder {
    if (this.#random.chance(0.6)) return side.orderAt(this.#random.below(side.orders));
    const queue = side.queues[this.#drawLevel(side)];
    return queue[queue.length - 1];
  }
}
