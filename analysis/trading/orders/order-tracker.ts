import type { Account, Costs } from "./account.js";
import { larger, type Money, type Side } from "./money.js";
import type { Fill, FinalState, OwnOrder, OrderRequest, OrderState } from "./order.js";

export interface Capacity {
  /** In lots, long or short. */
  readonly position?: number;
  /** What may be tied up in the position and in open entries, before the account's own P&L. */
  readonly cash?: Money;
}

interface Tracked extends OwnOrder {
  state: OrderState;
  left: number;
  /** The price at which its cash is reserved. */
  readonly reservedAt: number;
}

/** Follows each order from its sending to its end. It holds only the open ones. */
export class OrderTracker {
  readonly account: Account;
  readonly ended: Record<FinalState, number> = {
    filled: 0,
    cancelled: 0,
    replaced: 0,
    rejected: 0,
    expired: 0,
  };
  /** Lots asked for and got. Stops are not meant to fill, and do not count. */
  readonly lots = { ordered: 0, filled: 0 };
  readonly #capacity: Capacity;
  readonly #open = new Map<number, Tracked>();
  /** Ids must rise, so this one number tells a duplicate even of an order long pruned. */
  #lastId = 0;

  constructor(account: Account, capacity: Capacity = {}) {
    this.account = account;
    this.#capacity = capacity;
  }

  get nextId(): number {
    return this.#lastId + 1;
  }

  get open(): OwnOrder[] {
    return [...this.#open.values()];
  }

  /** The most lots that could be held on one side, were its entries to fill. */
  exposure(side: Side): number {
    return this.#entries().reduce(
      (lots, entry) => lots + (entry.side === side ? entry.left : 0),
      Math.max(0, side * this.account.position),
    );
  }

  /**
   * The order is `new`, or `rejected` if it does not fit beside the open ones. A duplicate id gives
   * undefined and changes nothing. `price` is the market's, which values the position and a market order.
   */
  submit(request: OrderRequest, price: number): OwnOrder | undefined {
    if (request.id <= this.#lastId) return undefined;
    if (request.stop === undefined) this.lots.ordered += request.lots;
    return this.#admit(request, price);
  }

  /** False if the order has ended, or is being cancelled already. */
  requestCancel(id: number): boolean {
    const order = this.#open.get(id);
    if (!order || order.state === "pending_cancel") return false;
    order.state = "pending_cancel";
    return true;
  }

  /** False if it had ended already. */
  end(id: number, state: Exclude<FinalState, "filled">): boolean {
    const order = this.#open.get(id);
    if (order) this.#finish(order, state);
    return order !== undefined;
  }

  /** Ends an order, and opens one for what was left of it at another limit. */
  replace(id: number, limit: number, price: number): OwnOrder | undefined {
    const order = this.#open.get(id);
    if (!order) return undefined;
    this.#finish(order, "replaced");
    return this.#admit({ ...order, id: this.nextId, lots: order.left, limit }, price);
  }

  /** Books a fill and returns its costs. One that no open order has room for gives undefined and changes nothing. */
  fill(fill: Fill): Costs | undefined {
    const order = this.#open.get(fill.order.id);
    if (!order || !(fill.lots > 0 && fill.lots <= order.left)) return undefined;
    order.left -= fill.lots;
    if (order.stop === undefined) this.lots.filled += fill.lots;
    if (order.left === 0) this.#finish(order, "filled");
    else if (order.state === "new") order.state = "partly_filled";
    return this.account.apply(fill);
  }

  #admit(request: OrderRequest, price: number): OwnOrder {
    const { id, purpose, side, lots, limit, stop, expiresAt } = request;
    const reservedAt = limit ?? price;
    const order: Tracked = {
      id,
      purpose,
      side,
      lots,
      limit,
      stop,
      expiresAt,
      state: "new",
      left: lots,
      reservedAt,
    };
    this.#lastId = id;
    this.#open.set(id, order);
    const whole = Number.isInteger(lots) && lots > 0;
    if (!whole || (purpose === "entry" && !this.#withinCapacity(side, price)))
      this.#finish(order, "rejected");
    return order;
  }

  #withinCapacity(side: Side, price: number): boolean {
    const { position = Infinity, cash } = this.#capacity;
    if (this.exposure(side) > position) return false;
    if (cash === undefined) return true;
    const { contract } = this.account;
    const tiedUp = this.#entries().reduce(
      (sum, { reservedAt, left }) =>
        sum + contract.notional(reservedAt, left) + larger(0n, contract.fee(reservedAt, left, "taker")),
      contract.notional(price, this.account.position),
    );
    return tiedUp <= cash + this.account.equity(price);
  }

  #entries(): Tracked[] {
    return [...this.#open.values()].filter(({ purpose }) => purpose === "entry");
  }

  #finish(order: Tracked, state: FinalState): void {
    order.state = state;
    this.ended[state]++;
    this.#open.delete(order.id);
  }
}
