import { Account } from "../../../analysis/trading/orders/account.js";
import { Contract, type Side } from "../../../analysis/trading/orders/money.js";
import { OrderTracker } from "../../../analysis/trading/orders/order-tracker.js";
import type { Fill, OwnOrder, OrderRequest } from "../../../analysis/trading/orders/order.js";
import type { Terms } from "../../../analysis/trading/strategy/trader.js";
import { Market } from "../../../analysis/trading/venue/market.js";
import { Venue } from "../../../analysis/trading/venue/venue.js";
import { RecordBuilder, type RecordFields } from "../../../engine/data/records/record-builder.js";
import {
  ADD,
  ASK,
  BID,
  CANCEL,
  F_LAST,
  FILL,
  MODIFY,
  NO_SIDE,
  TRADE,
} from "../../../engine/data/records/record.js";
import { tradingSchema } from "../../../engine/experiment/trading-schema.js";

export const ORIGIN = BigInt(Date.UTC(2024, 0, 2)) * 1_000_000n;
export const MS = 1e6;
export const BUY = 1;
export const SELL = -1;

export type Step = Omit<RecordFields, "time">;

const letterOf = (side: number) => (side === 0 ? NO_SIDE : side > 0 ? BID : ASK);
const step = (action: number) => (orderId: number, side: number, price: number, size: number) => ({
  action,
  orderId,
  side: letterOf(side),
  price,
  size,
});
export const add = step(ADD);
export const cancel = step(CANCEL);
export const modify = step(MODIFY);
export const trade = (aggressor: number, price: number, size: number) =>
  step(TRADE)(0, aggressor, price, size);

/** A resting order is hit: the trade, its fill, and the cancel that takes the size off the book. */
export function hit(orderId: number, side: number, price: number, size: number): Step[] {
  return [
    trade(-side, price, size),
    step(FILL)(orderId, side, price, size),
    cancel(orderId, side, price, size),
  ];
}

/**
 * Bids 100.00 × (3 + 2) and 99.75 × 10. Asks 100.25 × 2, 100.50 × 3 and 100.75 × 10. The mid is 100.125.
 */
export const OPENING = [
  add(1, BUY, 100, 3),
  add(2, BUY, 100, 2),
  add(3, BUY, 99.75, 10),
  add(4, SELL, 100.25, 2),
  add(5, SELL, 100.5, 3),
  add(6, SELL, 100.75, 10),
];

export function termsOf(keys: Record<string, unknown> = {}): Terms {
  const trading = tradingSchema.parse({ signal: "any_feature", ...keys });
  return { ...trading, hold_s: trading.hold_s ?? 10 };
}

function writeEvent(builder: RecordBuilder, ms: number, steps: readonly Step[]): RecordBuilder {
  const time = ORIGIN + BigInt(Math.round(ms * MS));
  steps.forEach((each, i) => builder.add({ time, flags: i === steps.length - 1 ? F_LAST : 0, ...each }));
  return builder;
}

/** A market that a test plays event by event, in milliseconds. */
export function scriptedMarket(opening: readonly Step[] = OPENING, sizeScale = 1) {
  const market = new Market(ORIGIN, sizeScale);
  const event = (ms: number, ...steps: Step[]) =>
    void market.replay(writeEvent(new RecordBuilder(sizeScale), ms, steps).take(), 0, Infinity);
  event(0, ...opening);
  return { market, event, wait: (ms: number) => market.wakeBefore(ms * MS + 1) };
}

export function scriptedVenue(keys: Record<string, unknown> = {}, opening: readonly Step[] = OPENING) {
  const terms = termsOf(keys);
  const script = scriptedMarket(opening);
  const account = new Account(new Contract(terms, 1));
  const tracker = new OrderTracker(account);
  const fills: Fill[] = [];
  const rules = { slippage: terms.slippage, volumeShare: terms.max_volume_share, tickSize: terms.tick_size };
  const venue = new Venue(script.market, tracker, terms.latency_ms * MS, rules, (fill) => fills.push(fill));
  script.market.listeners.push(venue);
  return {
    ...script,
    account,
    tracker,
    venue,
    fills,
    send: (ms: number, side: Side, lots: number, rest: Partial<OrderRequest> = {}) =>
      venue.send({ id: tracker.nextId, purpose: "entry", side, lots, ...rest }, ms * MS) as OwnOrder,
    /** Each fill as `ms: lots @ price`, with sales negative. */
    tape: () => fills.map(describeFill),
  };
}

const describeFill = ({ time, order, lots, price }: Fill) => `${time / MS}: ${order.side * lots} @ ${price}`;
