import { RecordBuilder, RecordDraft } from "../../engine/data/records/record-builder.js";
import {
  ADD,
  ASK,
  BID,
  CANCEL,
  CLEAR,
  F_LAST,
  F_SNAPSHOT,
  FILL,
  MODIFY,
  NO_SIDE,
  type RecordChunk,
  TRADE,
} from "../../engine/data/records/record.js";

/** The UTC midnight at which the mock market starts, in seconds since the epoch. */
export const MOCK_ORIGIN_S = Date.UTC(2024, 0, 2) / 1000;
/** Whenever the clock passes a multiple of this, an event falls exactly on it, and any sample clock has a row there. */
export const LANDMARK_NS = 40e9;
const TICK = 0.01;

/** +1 for the bid side or a buyer, -1 for the ask side or a seller. */
export type MockSide = 1 | -1;

export interface MockOrder {
  readonly id: number;
  readonly sign: MockSide;
  tick: number;
  size: number;
}

export interface MockLevel {
  readonly tick: number;
  readonly queue: MockOrder[];
}

export const opposite = (sign: MockSide): MockSide => (sign > 0 ? -1 : 1);

/** A small matching engine that writes what it does as records. Each `commit` completes an event. */
export class MockExchange {
  records = 0;
  restingOrders = 0;
  readonly #builder = new RecordBuilder();
  readonly #draft = new RecordDraft();
  readonly #bids: MockLevel[] = [];
  readonly #asks: MockLevel[] = [];
  /** The draft holds a record that is not written yet, because it may turn out to be its event's last. */
  #pending = false;
  #flags = 0;
  #nextId = 1;
  /** Nanoseconds since the origin. */
  #now = 10e9;

  /** Best first. */
  levels(sign: MockSide): readonly MockLevel[] {
    return this.#side(sign);
  }

  wait(seconds: number): void {
    const next = this.#now + Math.round(seconds * 1e9);
    const landmark = next - (next % LANDMARK_NS);
    this.#now = landmark > this.#now ? landmark : next;
  }

  add(sign: MockSide, tick: number, size: number): MockOrder {
    const order = { id: this.#nextId++, sign, tick, size };
    this.#enqueue(order);
    this.#write(ADD, sign, tick, size, order.id);
    return order;
  }

  cancel(order: MockOrder, size: number = order.size): void {
    this.#write(CANCEL, order.sign, order.tick, size, order.id);
    order.size -= size;
    if (order.size === 0) this.#dequeue(order);
  }

  modify(order: MockOrder, tick: number, size: number): void {
    if (tick !== order.tick || size > order.size) {
      this.#dequeue(order);
      order.tick = tick;
      this.#enqueue(order);
    }
    order.size = size;
    this.#write(MODIFY, order.sign, tick, size, order.id);
  }

  /** Takes up to `size` from the other side's best level, and returns how much that was. */
  trade(sign: MockSide, size: number, refill: boolean = false): number {
    const fills = this.#match(sign, 0, size);
    for (const [order, filled] of fills) {
      if (refill) this.modify(order, order.tick, order.size);
      else if (filled === order.size) this.cancel(order);
      else this.modify(order, order.tick, order.size - filled);
    }
    return fills.reduce((traded, [, filled]) => traded + filled, 0);
  }

  /** Takes whole levels, and reports every match before the book changes, as CME does. So trades lie behind the best quote. */
  sweep(sign: MockSide, levels: number): void {
    const fills = Array.from({ length: levels }, (_, level) => this.#match(sign, level, 2e9));
    for (const [order] of fills.flat()) this.cancel(order);
  }

  /** A trade against hidden size, whose aggressor is unknown. */
  tradeWithoutSide(tick: number, size: number): void {
    this.#write(TRADE, 0, tick, size, 0);
  }

  clear(): void {
    this.#bids.length = this.#asks.length = this.restingOrders = 0;
    this.#write(CLEAR, 0, NaN, 0, 0);
  }

  /** Restates the book: the orders that `fill` adds are state and not flow, and their ages are unknown. */
  snapshot(fill: () => void): void {
    this.#flags = F_SNAPSHOT;
    this.clear();
    fill();
    this.#flags = 0;
    this.commit();
  }

  commit(): void {
    this.#draft.flags |= F_LAST;
    this.#flush();
  }

  /** The records since the last call. The next event reuses their memory. */
  take(): RecordChunk {
    return this.#builder.take();
  }

  #side(sign: MockSide): MockLevel[] {
    return sign > 0 ? this.#bids : this.#asks;
  }

  #position({ sign, tick }: MockOrder): number {
    const levels = this.#side(sign);
    let at = 0;
    while (at < levels.length && sign * (levels[at].tick - tick) > 0) at++;
    return at;
  }

  #enqueue(order: MockOrder): void {
    const levels = this.#side(order.sign);
    const at = this.#position(order);
    if (levels.at(at)?.tick === order.tick) levels[at].queue.push(order);
    else levels.splice(at, 0, { tick: order.tick, queue: [order] });
    this.restingOrders++;
  }

  #dequeue(order: MockOrder): void {
    const levels = this.#side(order.sign);
    const at = this.#position(order);
    const { queue } = levels[at];
    queue.splice(queue.indexOf(order), 1);
    if (queue.length === 0) levels.splice(at, 1);
    this.restingOrders--;
  }

  #write(action: number, sign: MockSide | 0, tick: number, size: number, orderId: number): void {
    this.#flush();
    const draft = this.#draft;
    const seconds = Math.floor(this.#now / 1e9);
    draft.tsRecv.setParts(MOCK_ORIGIN_S + seconds, this.#now - seconds * 1e9);
    draft.tsEvent.copy(draft.tsRecv);
    draft.orderId.setNumber(orderId);
    draft.price.setPrice(tick * TICK);
    draft.size = size;
    draft.action = action;
    draft.side = sign === 0 ? NO_SIDE : sign > 0 ? BID : ASK;
    draft.flags = this.#flags;
    this.#pending = true;
    this.records++;
  }

  /** Writes a trade at one level of the other side, and its fills. */
  #match(sign: MockSide, level: number, size: number): [MockOrder, number][] {
    const { tick, queue } = this.#side(opposite(sign))[level];
    const fills: [MockOrder, number][] = [];
    let traded = 0;
    for (const order of queue) {
      const filled = Math.min(order.size, size - traded);
      if (filled > 0) fills.push([order, filled]);
      traded += filled;
    }
    this.#write(TRADE, sign, tick, traded, 0);
    for (const [order, filled] of fills) this.#write(FILL, order.sign, tick, filled, order.id);
    return fills;
  }

  #flush(): void {
    if (this.#pending) this.#builder.write(this.#draft);
    this.#pending = false;
  }
}
