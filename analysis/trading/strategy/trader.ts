import { InputError } from "../../../engine/errors.js";
import type { Slippage, Trading } from "../../../engine/experiment/trading-schema.js";
import { NS_PER_SECOND, SECONDS_PER_DAY } from "../../../engine/time/timestamp.js";
import { Account, type Costs } from "../orders/account.js";
import { KillSwitch, type SwitchState, UNTOUCHED } from "../orders/kill-switch.js";
import { Contract, type Money, moneyOf, roundPrice, type Side } from "../orders/money.js";
import { OrderTracker } from "../orders/order-tracker.js";
import type { Fill, OwnOrder, OrderRequest } from "../orders/order.js";
import type { Vote } from "./thresholds.js";
import type { Market, MarketListener, Trade } from "../venue/market.js";
import { Venue } from "../venue/venue.js";

/** A trading block with nothing left to work out. */
export type Terms = Trading & { readonly hold_s: number; readonly slippage: Slippage };

/** What a trader takes from one file to the next. Its position does not: each file ends flat. */
export interface TraderState {
  readonly killSwitch: SwitchState;
  /** The UTC day of its last row. */
  readonly day: number;
}

const FRESH: TraderState = { killSwitch: UNTOUCHED, day: NaN };

export interface TradeObserver {
  onFill(fill: Fill, costs: Costs, account: Account): void;
  /** At each row, and whenever equity changes. */
  onEquity(time: number, equity: Money, account: Account): void;
}

/** Turns votes into orders: holds `size` on the side of the latest vote, until `hold_s` after it. */
export class Trader implements MarketListener {
  due = Infinity;
  readonly account: Account;
  readonly tracker: OrderTracker;
  readonly killSwitch: KillSwitch;
  readonly #market: Market;
  readonly #venue: Venue;
  readonly #terms: Terms;
  readonly #observer: TradeObserver | undefined;
  readonly #lots: number;
  /** The P&L of earlier files. */
  readonly #carried: Money;
  #day: number;
  #target: Vote = 0;
  #holdUntil = Infinity;
  /** A vote earns one attempt to enter, so that a refused entry is not sent without end. */
  #mayEnter = false;
  /** When a resting exit gives way to a market order. */
  #exitBy: number | undefined;
  #entryPrice = NaN;
  /** Something has happened that may call for an order. */
  #stirred = false;

  constructor(market: Market, terms: Terms, standing: TraderState = FRESH, observer?: TradeObserver) {
    const { cash, max_position } = terms.limits;
    this.#market = market;
    this.#terms = terms;
    this.#observer = observer;
    this.#lots = wholeLots(terms.size, market.sizeScale);
    this.#carried = standing.killSwitch.equity;
    this.#day = standing.day;
    this.account = new Account(new Contract(terms, market.sizeScale));
    this.tracker = new OrderTracker(this.account, {
      position: max_position === undefined ? undefined : market.lotsOf(max_position),
      cash: cash === undefined ? undefined : moneyOf(cash) + this.#carried,
    });
    this.killSwitch = new KillSwitch(terms.limits, standing.killSwitch);
    const rules = {
      slippage: terms.slippage,
      volumeShare: terms.max_volume_share,
      tickSize: terms.tick_size,
    };
    this.#venue = new Venue(market, this.tracker, Math.round(terms.latency_ms * 1e6), rules, (fill, costs) =>
      this.#onFill(fill, costs),
    );
  }

  get standing(): TraderState {
    return { killSwitch: this.killSwitch.state, day: this.#day };
  }

  /** The market must have been replayed up to the row's time, and no further. */
  onRow(now: number, vote: Vote): void {
    const day = Math.floor(this.#market.secondsOf(now) / SECONDS_PER_DAY);
    if (day !== this.#day && this.#terms.limits.reset === "daily") this.killSwitch.reset();
    this.#day = day;
    this.#observer?.onEquity(now, this.account.equity(this.#market.mid), this.account);
    if (!this.#market.valid) return;
    if (vote !== 0) {
      this.#target = vote;
      this.#holdUntil = now + this.#terms.hold_s * NS_PER_SECOND;
    }
    this.#mayEnter = vote !== 0;
    this.#act(now);
    if (this.#terms.order_type === "limit") this.#followQuote(now, vote);
  }

  wake(now: number): void {
    this.#venue.wake(now);
    this.#act(now);
  }

  onTrade(trade: Trade): void {
    this.#venue.onTrade(trade);
  }

  onEvent(): void {
    const { time, mid, midBefore } = this.#market;
    this.#venue.onEvent();
    if (this.account.position !== 0 && mid !== midBefore) this.#mark(time, mid);
    if (this.#stirred) this.#act(time);
  }

  onClear(): void {
    this.#venue.onClear();
    this.#stirred = true;
  }

  /** Forgets the latest vote, as if its time were up. */
  standDown(now: number): void {
    if (this.#target === 0) return;
    this.#holdUntil = now;
    this.#schedule();
  }

  closeOut(now: number): void {
    this.#venue.closeOut(now);
    this.due = Infinity;
  }

  #onFill(fill: Fill, costs: Costs): void {
    if (fill.order.purpose === "entry") this.#entryPrice = fill.price;
    if (fill.order.purpose === "stop") this.#target = 0;
    if (this.account.position === 0) this.#exitBy = undefined;
    this.#stirred = true;
    this.#observer?.onFill(fill, costs, this.account);
    this.#mark(fill.time, fill.mid);
  }

  #mark(time: number, mid: number): void {
    const equity = this.account.equity(mid);
    const { halt } = this.killSwitch;
    this.killSwitch.watch(this.#market.secondsOf(time), this.#carried + equity);
    this.#stirred ||= this.killSwitch.halt !== halt;
    this.#observer?.onEquity(time, equity, this.account);
  }

  #act(now: number): void {
    const { halt } = this.killSwitch;
    this.#stirred = false;
    if (now >= this.#holdUntil || halt) this.#target = 0;
    const held = Math.sign(this.account.position) as Vote;
    const entry = this.#open("entry");
    const exit = this.#open("exit");

    if (entry && entry.side !== this.#target) this.#venue.cancel(entry, now);
    if (held !== 0) this.#protect(held, now);
    if (held !== 0 && held !== this.#target) {
      this.#leave(held, exit, now);
    } else if (exit) {
      this.#venue.cancel(exit, now);
      this.#exitBy = undefined;
    } else if (!entry && this.#mayEnter && this.#target !== 0) {
      this.#enter(this.#target, now);
    }
    if (this.killSwitch.halt !== halt) this.#act(now);
    this.#schedule();
  }

  #enter(side: Side, now: number): void {
    const lots = this.#lots - Math.abs(this.account.position);
    const limit = this.#terms.order_type === "limit" ? this.#market.best(side) : undefined;
    this.#mayEnter = false;
    if (lots > 0) this.#send({ purpose: "entry", side, lots, limit, expiresAt: this.#expiryFrom(now) }, now);
  }

  #leave(held: Side, exit: OwnOrder | undefined, now: number): void {
    const side = -held as Side;
    const expiresAt = (this.#exitBy ??= this.#expiryFrom(now));
    const patient = this.#terms.order_type === "limit" && now < expiresAt && !this.killSwitch.halt;
    if (exit?.limit !== undefined && !patient) this.#venue.cancel(exit, now);
    if (exit) return;
    const lots = Math.abs(this.account.position);
    this.#send(
      { purpose: "exit", side, lots, ...(patient && { limit: this.#market.best(side), expiresAt }) },
      now,
    );
  }

  #protect(held: Side, now: number): void {
    const { stop_ticks, stop_limit_ticks } = this.#terms;
    if (stop_ticks === undefined || held !== this.#target || this.#open("stop")) return;
    const against = (ticks: number): number =>
      roundPrice(this.#entryPrice - held * ticks * this.#venue.tickSize());
    const limit = stop_limit_ticks === undefined ? undefined : against(stop_ticks + stop_limit_ticks);
    this.#send(
      { purpose: "stop", side: -held as Side, lots: this.#lots, stop: against(stop_ticks), limit },
      now,
    );
  }

  /** A resting exit follows a quote that has moved away from it. So does an entry, while the signal lasts. */
  #followQuote(now: number, vote: Vote): void {
    for (const order of this.tracker.open) {
      const { purpose, side, limit, state } = order;
      const follows = purpose === "exit" || (purpose === "entry" && side === vote);
      const best = this.#market.best(side);
      if (!follows || state === "pending_cancel" || limit === undefined || side * (best - limit) <= 0)
        continue;
      if (this.#permits(order, 0, now)) this.#venue.replace(order, best, now);
    }
    if (this.killSwitch.halt) this.#act(now);
    this.#schedule();
  }

  #send(request: Omit<OrderRequest, "id">, now: number): void {
    if (this.#permits(request, request.lots, now))
      this.#venue.send({ ...request, id: this.tracker.nextId }, now);
  }

  #permits({ purpose, side }: Omit<OrderRequest, "id">, addedLots: number, now: number): boolean {
    const exposure = (this.tracker.exposure(side) + addedLots) / this.#market.sizeScale;
    return this.killSwitch.permits(this.#market.secondsOf(now), purpose === "entry" ? exposure : undefined);
  }

  #open(purpose: OwnOrder["purpose"]): OwnOrder | undefined {
    return this.tracker.open.find((order) => order.purpose === purpose);
  }

  #expiryFrom(now: number): number {
    return now + this.#venue.latency + (this.#terms.expiry_s ?? this.#terms.hold_s) * NS_PER_SECOND;
  }

  #schedule(): void {
    this.due = Math.min(this.#venue.due, this.#target === 0 ? Infinity : this.#holdUntil);
  }
}

function wholeLots(size: number, sizeScale: number): number {
  const lots = Math.round(size * sizeScale);
  if (lots / sizeScale === size && Number.isSafeInteger(lots)) return lots;
  throw new InputError(
    `\`trading.size\` is ${size}, but this data trades in whole multiples of ${1 / sizeScale}. Give one of those.`,
  );
}
