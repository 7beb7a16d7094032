import type { OrderTracker } from "../orders/order-tracker.js";
import { isOpen, type OwnOrder, type OrderRequest } from "../orders/order.js";
import type { Market, MarketListener, Trade } from "./market.js";
import { type FillListener, type FillRules, Matcher } from "./matcher.js";

interface Message {
  readonly arrivesAt: number;
  deliver(now: number): void;
}

/** The exchange as a trader meets it: every order, cancel and replacement takes `latency` to get there. */
export class Venue implements MarketListener {
  due = Infinity;
  /** In nanoseconds. */
  readonly latency: number;
  readonly #market: Market;
  readonly #tracker: OrderTracker;
  readonly #matcher: Matcher;
  /** All take as long, so they arrive in order. */
  readonly #inFlight: Message[] = [];

  constructor(
    market: Market,
    tracker: OrderTracker,
    latency: number,
    rules: FillRules,
    onFill: FillListener,
  ) {
    this.latency = latency;
    this.#market = market;
    this.#tracker = tracker;
    this.#matcher = new Matcher(market, tracker, rules, onFill);
  }

  tickSize(): number {
    return this.#matcher.tickSize();
  }

  /** Returns what the tracker made of it. */
  send(request: OrderRequest, now: number): OwnOrder | undefined {
    const order = this.#tracker.submit(request, this.#market.best(-request.side));
    if (order && isOpen(order)) this.#post(now, (arrival) => this.#matcher.receive(order, arrival));
    return order;
  }

  /** The order can still fill until the cancel arrives. */
  cancel({ id }: OwnOrder, now: number): void {
    if (this.#tracker.requestCancel(id)) this.#post(now, () => this.#tracker.end(id, "cancelled"));
  }

  /** Moves whatever is left of an order when the message arrives to the back of another price's queue. */
  replace({ id, side }: OwnOrder, limit: number, now: number): void {
    if (!this.#tracker.requestCancel(id)) return;
    this.#post(now, (arrival) => {
      const order = this.#tracker.replace(id, limit, this.#market.best(-side));
      if (order) this.#matcher.receive(order, arrival, true);
    });
  }

  /** The data has ended: cancels every order, and closes the position at once. */
  closeOut(now: number): void {
    const tracker = this.#tracker;
    for (const { id } of tracker.open) tracker.end(id, "cancelled");
    this.#inFlight.length = 0;
    this.due = Infinity;
    const { position } = tracker.account;
    if (position === 0) return;
    const side = position > 0 ? -1 : 1;
    const request = { id: tracker.nextId, purpose: "close_out", side, lots: Math.abs(position) } as const;
    const order = tracker.submit(request, this.#market.mid);
    if (order) this.#matcher.force(order, now);
  }

  wake(now: number): void {
    for (const { id, expiresAt = Infinity } of this.#tracker.open) {
      if (expiresAt <= now) this.#tracker.end(id, "expired");
    }
    while (this.#inFlight.length > 0 && this.#inFlight[0].arrivesAt <= now)
      this.#inFlight.shift()?.deliver(now);
    this.#schedule();
  }

  onTrade(trade: Trade): void {
    this.#matcher.onTrade(trade);
  }

  onEvent(): void {
    this.#matcher.onEvent();
  }

  onClear(): void {
    this.#matcher.onClear();
  }

  #post(now: number, deliver: Message["deliver"]): void {
    this.#inFlight.push({ arrivesAt: now + this.latency, deliver });
    this.#schedule();
  }

  #schedule(): void {
    const expiries = this.#tracker.open.map(({ expiresAt = Infinity }) => expiresAt);
    this.due = Math.min(this.#inFlight.at(0)?.arrivesAt ?? Infinity, ...expiries);
  }
}
