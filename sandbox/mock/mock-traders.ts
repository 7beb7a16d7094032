import { Random } from "../../engine/random.js";
import { type MockExchange, opposite, type MockOrder, type MockSide } from "./mock-exchange.js";

/** Mean seconds between events. The market goes through all of them in turn, so bursts and lulls both come early. */
const PACES = [0.5, 0.003, 2, 0.05, 10];
const USUAL_ORDERS = 160;
/** Thin books have scenarios of their own. */
const MIN_LEVELS = 12;
/** In ticks. Nobody bids this far above the opening price or offers this far below, so prices stay in a band. */
const PRICE_RANGE = 150;

/**
 * Seeded order flow that does a little of everything that features look for: trends, runs of trades,
 * sweeps, blocks, icebergs, fleeting orders and repricing. It aims at variety, not at realism.
 */
export class MockTraders {
  readonly #exchange: MockExchange;
  readonly #random: Random;
  #anchor: number;
  #regimes = 0;
  #eventsLeft = 0;
  #buyShare = 0.5;
  #tradeShare = 0;

  constructor(exchange: MockExchange, seed: string) {
    this.#exchange = exchange;
    this.#random = new Random("mock market", seed);
    this.#anchor = exchange.levels(1).at(0)?.tick ?? 0;
  }

  /** Adds a book of `levels` levels a side around `tick`. */
  quote(tick: number, levels: number): void {
    this.#anchor = tick;
    for (let level = 0; level < levels; level++) {
      for (const sign of [1, -1] as const) {
        const orders = 1 + this.#random.below(level < 5 ? 5 : 2);
        for (let i = 0; i < orders; i++) this.#exchange.add(sign, tick - sign * (level + 1), this.#size());
      }
    }
  }

  /** Plays events at the market's own pace, or `gapS` apart. Sizes are multiplied by `scale`. */
  play(events: number, gapS?: number, scale: number = 1): void {
    const random = this.#random;
    for (let i = 0; i < events; i++) {
      if (this.#eventsLeft-- === 0) this.#changeRegime();
      this.#exchange.wait(gapS ?? this.#gap());
      const roll = random.next();
      const sign = this.#sign(0.5);
      const size = Math.min(this.#size() * scale, 2e9);
      if (this.#exchange.levels(sign).length <= MIN_LEVELS) this.#addBehind(sign, size);
      else if (roll < this.#tradeShare) this.#trade(this.#sign(this.#buyShare), size);
      else if (roll < this.#tradeShare + 0.1) this.#modify(this.#pickOrder(sign), size);
      else if (random.next() * 2 * USUAL_ORDERS > this.#exchange.restingOrders) this.#add(size);
      else this.#cancel(this.#pickOrder(sign));
      this.#exchange.commit();
    }
  }

  #changeRegime(): void {
    const random = this.#random;
    this.#regimes++;
    this.#eventsLeft = this.#regimes % 37 === 0 ? 1500 : 40 + random.below(80);
    this.#tradeShare = random.between(0.08, 0.35);
    const pull = (this.#anchor - this.#exchange.levels(1)[0].tick) / PRICE_RANGE;
    this.#buyShare = 0.5 + 0.48 * Math.tanh(pull + 1.2 * random.normal());
  }

  #gap(): number {
    const roll = this.#random.next();
    if (roll < 0.08) return 0;
    if (roll < 0.082) return this.#random.between(60, 700);
    return PACES[this.#regimes % PACES.length] * this.#random.exponential();
  }

  #sign(buyShare: number): MockSide {
    return this.#random.chance(buyShare) ? 1 : -1;
  }

  /** Mostly small, sometimes a round lot, and with a tail that reaches tens of thousands. */
  #size(): number {
    const random = this.#random;
    if (random.chance(0.06)) return 100 * (1 + random.below(3));
    return Math.min(Math.ceil((random.next() * 6) / (1 - random.next())), 50_000);
  }

  /** Half are near the best quote, and the rest anywhere. */
  #pickOrder(sign: MockSide): MockOrder {
    const levels = this.#exchange.levels(sign);
    const reach = this.#random.chance(0.4) ? 3 : levels.length;
    return this.#random.pick(levels[this.#random.below(reach)].queue);
  }

  #passiveTick(sign: MockSide): number {
    const random = this.#random;
    const distance = random.chance(0.25) ? random.below(60) : Math.floor(2 * random.exponential());
    const touch = this.#exchange.levels(opposite(sign))[0].tick;
    return sign * (Math.min(sign * touch, sign * this.#anchor + PRICE_RANGE) - 1 - distance);
  }

  #add(size: number): void {
    const exchange = this.#exchange;
    const sign = this.#sign(0.25 + this.#buyShare / 2);
    const order = exchange.add(sign, this.#passiveTick(sign), size);
    if (!this.#random.chance(0.08)) return;
    exchange.commit();
    exchange.wait(0.002 * this.#random.exponential());
    exchange.cancel(order);
  }

  #addBehind(sign: MockSide, size: number): void {
    const levels = this.#exchange.levels(sign);
    this.#exchange.add(sign, levels[levels.length - 1].tick - sign, size);
  }

  #cancel(order: MockOrder): void {
    const isPartial = order.size > 1 && this.#random.chance(0.1);
    this.#exchange.cancel(order, isPartial ? Math.floor(order.size / 2) : order.size);
  }

  #modify(order: MockOrder, size: number): void {
    if (this.#random.chance(0.5)) this.#exchange.modify(order, this.#passiveTick(order.sign), order.size);
    else this.#exchange.modify(order, order.tick, size);
  }

  #trade(sign: MockSide, size: number): void {
    const exchange = this.#exchange;
    const levels = exchange.levels(opposite(sign));
    const [{ tick, size: shown }] = levels[0].queue;
    const roll = this.#random.next();
    if (roll < 0.03) return exchange.tradeWithoutSide(tick, size);
    if (levels.length <= MIN_LEVELS) return this.#addBehind(opposite(sign), size);
    if (roll < 0.12) {
      // An iceberg: what was filled comes straight back.
      exchange.trade(sign, shown);
      exchange.add(opposite(sign), tick, shown);
      return;
    }
    let left = roll < 0.25 ? Math.min(size * 20, 2e9) : size;
    while (left > 0 && levels.length > MIN_LEVELS) left -= exchange.trade(sign, left);
  }
}
