import type { Slippage } from "../../../engine/experiment/trading-schema.js";
import type { Costs } from "../orders/account.js";
import type { Side } from "../orders/money.js";
import type { OrderTracker } from "../orders/order-tracker.js";
import { type Fill, isOpen, type OwnOrder } from "../orders/order.js";
import type { Market, Trade } from "./market.js";
import { QueuePlace } from "./queue-place.js";
import { slippedPrice } from "./slippage.js";
import { TakenDepth } from "./taken-depth.js";
import { VolumeCap } from "./volume-cap.js";

export interface FillRules {
  readonly slippage: Slippage;
  readonly volumeShare?: number;
  /** Left out, it is worked out from the book. */
  readonly tickSize?: number;
}

export type FillListener = (fill: Fill, costs: Costs) => void;

interface Working {
  readonly order: OwnOrder;
  /** A stop that no trade has reached. */
  asleep: boolean;
  /** Once a limit order has taken what it could. */
  place?: QueuePlace;
}

/** Fills the orders that have reached the exchange. The real book never learns of them. */
export class Matcher {
  readonly #market: Market;
  readonly #tracker: OrderTracker;
  readonly #rules: FillRules;
  readonly #onFill: FillListener;
  readonly #taken: TakenDepth;
  readonly #cap: VolumeCap;
  /** In order of arrival. */
  #working: Working[] = [];

  constructor(market: Market, tracker: OrderTracker, rules: FillRules, onFill: FillListener) {
    this.#market = market;
    this.#tracker = tracker;
    this.#rules = rules;
    this.#onFill = onFill;
    this.#taken = new TakenDepth(market);
    this.#cap = new VolumeCap(rules.volumeShare);
  }

  tickSize(): number {
    return this.#rules.tickSize ?? this.#market.tickSize();
  }

  /** A replacement goes on with the volume that its predecessor waited for. */
  receive(order: OwnOrder, now: number, isReplacement: boolean = false): void {
    if (!isReplacement && !this.#anyAwake()) this.#cap.restart();
    this.#working.push({ order, asleep: order.stop !== undefined });
    this.#match(now);
  }

  onTrade(trade: Trade): void {
    const { time, mid, valid } = this.#market;
    // An auction's match follows a crossed book, and follows rules that we do not model.
    if (this.#working.length === 0 || !valid) return;
    if (this.#anyAwake()) this.#cap.addTraded(trade.lots);
    else this.#cap.restart();

    for (const side of [1, -1] as const) {
      // Our own orders queue too: by price, then by arrival.
      const resting = this.#working
        .flatMap(({ order, place }) => (place?.side === side ? [{ order, place }] : []))
        .sort((a, b) => side * (b.place.price - a.place.price));
      let used = 0;
      for (const { order, place } of resting) {
        const lots = Math.min(place.reachedBy(trade) - used, this.#room(order));
        if (lots <= 0) continue;
        used += lots;
        this.#fill({ time, order, liquidity: "maker", price: place.price, lots, mid, touch: place.price });
      }
    }
    for (const working of this.#working) {
      const { side, stop } = working.order;
      if (stop !== undefined && side * (trade.price - stop) >= 0) working.asleep = false;
    }
  }

  onEvent(): void {
    this.#taken.update();
    if (this.#working.length === 0) return;
    for (const { place } of this.#working) place?.update();
    this.#match(this.#market.time);
  }

  /** The queues are gone, and our places with them. */
  onClear(): void {
    this.#taken.clear();
    for (const { order, place } of this.#working) if (place) this.#tracker.end(order.id, "cancelled");
  }

  /** Fills a market order whole, whatever the cap. What the book cannot take goes at the last price reached. */
  force(order: OwnOrder, time: number): void {
    const { mid, valid, settled } = this.#market;
    const touch = this.#market.best(-order.side);
    const reached = valid && settled ? this.#walk(order, order.left, time) : undefined;
    if (order.left === 0) return;
    const price = reached ?? this.#slipped(order, touch, order.left);
    this.#fill({ time, order, liquidity: "taker", price, lots: order.left, mid, touch });
  }

  #match(now: number): void {
    for (const working of this.#working) {
      const { order, asleep, place } = working;
      if (asleep || !this.#market.valid) continue;
      const reaches =
        order.limit === undefined || order.side * (order.limit - this.#market.best(-order.side)) >= 0;
      if (reaches) this.#walk(order, this.#room(order), now, place);
      if (order.limit !== undefined) working.place ??= new QueuePlace(this.#market, order.side, order.limit);
    }
    for (const { order } of this.#working) {
      if (this.#reducible(order) <= 0) this.#tracker.end(order.id, "cancelled");
    }
    if (!this.#working.every(({ order }) => isOpen(order))) {
      this.#working = this.#working.filter(({ order }) => isOpen(order));
    }
  }

  /**
   * Trades up to `wanted` lots with the other side, from its best level to the order's limit, and returns the
   * last price. An order with a `place` was there first: the other side has come to it, and pays its price.
   */
  #walk(order: OwnOrder, wanted: number, time: number, place?: QueuePlace): number | undefined {
    const market = this.#market;
    const other = -order.side as Side;
    const levels = market.side(other);
    let last: number | undefined;
    for (let level = 0, left = wanted; left > 0 && level < levels.levels; level++) {
      const quoted = levels.price(level);
      if (order.limit !== undefined && order.side * (quoted - order.limit) > 0) break;
      const shown = market.lotsOf(levels.size(level));
      const lots = Math.min(left, shown - this.#taken.at(other, quoted));
      if (lots <= 0) continue;
      left -= lots;
      this.#taken.add(other, quoted, lots);
      last = place?.price ?? this.#slipped(order, quoted, shown);
      const terms = place
        ? ({ liquidity: "maker", mid: market.midBefore, touch: last } as const)
        : ({ liquidity: "taker", mid: market.mid, touch: levels.price(0) } as const);
      this.#fill({ time, order, price: last, lots, ...terms });
    }
    return last;
  }

  #slipped({ side, limit, lots }: OwnOrder, price: number, levelLots: number): number {
    if (limit !== undefined) return price;
    const tickSize = (): number => this.tickSize();
    return slippedPrice(this.#rules.slippage, { side, price, orderLots: lots, levelLots, tickSize });
  }

  #room(order: OwnOrder): number {
    return isOpen(order) ? Math.min(order.left, this.#cap.room, this.#reducible(order)) : 0;
  }

  #reducible({ purpose, side }: OwnOrder): number {
    return purpose === "entry" ? Infinity : -side * this.#tracker.account.position;
  }

  #anyAwake(): boolean {
    return this.#working.some(({ order, asleep }) => !asleep && isOpen(order));
  }

  #fill(fill: Fill): void {
    const costs = this.#tracker.fill(fill);
    if (!costs) throw new Error(`Order ${fill.order.id} has no room for a fill of ${fill.lots} lots.`);
    this.#cap.addFilled(fill.lots);
    this.#onFill(fill, costs);
  }
}
