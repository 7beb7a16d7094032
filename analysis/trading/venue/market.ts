import type { BookSide } from "../../../engine/replay/book/book-side.js";
import { openKernel } from "../../../engine/replay/book/load-kernel.js";
import { OrderBook } from "../../../engine/replay/book/order-book.js";
import {
  ASK,
  BID,
  CLEAR,
  CODES,
  F_LAST,
  F_SNAPSHOT,
  PRICE,
  RECORD_WORDS,
  type RecordChunk,
  TRADE,
  TS_RECV,
  TWO_TO_32,
  UNDEFINED_PRICE_HIGH,
} from "../../../engine/data/records/record.js";
import { priceAt, sizeAt } from "../../../engine/data/records/record-fields.js";
import { NS_PER_SECOND, toSeconds } from "../../../engine/time/timestamp.js";
import { nanosOf, type Side } from "../orders/money.js";

/** How many levels of each side the tick size is worked out from. */
const TICK_LEVELS = 20;

export interface Trade {
  readonly price: number;
  readonly lots: number;
  /** 0 where the data does not say. */
  readonly aggressor: Side | 0;
}

export interface MarketListener {
  /** When it next has something to do by the clock. */
  readonly due: number;
  /** Called between events, once the market has passed `due`. */
  wake(now: number): void;
  /** Called in mid-event, before the trade's orders leave the book. */
  onTrade(trade: Trade): void;
  /** An event is complete. */
  onEvent(): void;
  onClear(): void;
}

/** The real book, replayed up to a moment. It holds no record that it has not applied. */
export class Market {
  readonly book: OrderBook;
  readonly sizeScale: number;
  readonly listeners: MarketListener[] = [];
  /** Of the latest record, in nanoseconds since the origin. It never decreases. */
  time = -Infinity;
  /** How many records have been applied. Real orders are stamped with it, which gives their priority. */
  records = 0;
  /** Between events. Within one, the book is half changed and no order may meet it. */
  settled = true;
  /** The last complete event left a valid book. */
  valid = false;
  /** Of the last valid book, and the mid before the last event. NaN before there was one. */
  bid = NaN;
  ask = NaN;
  mid = NaN;
  midBefore = NaN;
  readonly #originLow: number;
  readonly #originHigh: number;
  readonly #originS: number;
  #inSnapshot = false;

  /** `origin` is a whole second, in UTC nanoseconds. */
  constructor(origin: bigint, sizeScale: number, strict?: boolean) {
    this.book = new OrderBook(openKernel(), sizeScale, strict);
    this.sizeScale = sizeScale;
    this.#originLow = Number(origin & 0xffffffffn);
    this.#originHigh = Number(origin >> 32n);
    this.#originS = toSeconds(origin);
  }

  /** Since the epoch. */
  secondsOf(time: number): number {
    return this.#originS + time / NS_PER_SECOND;
  }

  /** Where orders of this side rest. */
  side(side: number): BookSide {
    return side > 0 ? this.book.bids : this.book.asks;
  }

  best(side: number): number {
    return side > 0 ? this.bid : this.ask;
  }

  lotsOf(size: number): number {
    return Math.round(size * this.sizeScale);
  }

  lotsAt(side: number, price: number): number {
    const levels = this.side(side);
    const level = levels.levelOf(price);
    return levels.price(level) === price ? this.lotsOf(levels.size(level)) : 0;
  }

  /** The largest step that all the best prices are multiples of. */
  tickSize(): number {
    let tick = 0n;
    for (const levels of [this.book.bids, this.book.asks]) {
      for (let level = 0; level < Math.min(TICK_LEVELS, levels.levels); level++) {
        for (let rest = nanosOf(Math.abs(levels.price(level))); rest > 0n;)
          [tick, rest] = [rest, tick % rest];
      }
    }
    return Number(tick) / 1e9;
  }

  /** Applies the records from word offset `from` that are no later than `until`. Returns where it stopped. */
  replay(chunk: RecordChunk, from: number, until: number): number {
    for (let at = from; at < chunk.length; at += RECORD_WORDS) {
      const stamped =
        (chunk[at + TS_RECV + 1] - this.#originHigh) * TWO_TO_32 +
        ((chunk[at + TS_RECV] >>> 0) - this.#originLow);
      const time = Math.max(stamped, this.time);
      if (time > until) return at;
      this.#apply(chunk, at, time);
    }
    return chunk.length;
  }

  /** Wakes whoever is due before `time`. So a record always goes ahead of an order that arrives with it. */
  wakeBefore(time: number): void {
    if (!this.settled) return;
    for (const listener of this.listeners) {
      while (listener.due < time) listener.wake(Math.max(listener.due, this.time));
    }
  }

  #apply(chunk: RecordChunk, at: number, time: number): void {
    const codes = chunk[at + CODES];
    const action = (codes >> 16) & 0xff;
    const snapshot = (codes & F_SNAPSHOT) !== 0;
    // A snapshot is one event, and only the next record shows that it is over.
    if (this.#inSnapshot && !snapshot) {
      this.time = time;
      this.#complete();
    }
    this.wakeBefore(time);
    this.time = time;
    this.#inSnapshot = snapshot;
    this.settled = false;
    if (action === TRADE && !snapshot) this.#trade(chunk, at);

    const { clears } = this.book;
    this.book.apply(chunk, at, ++this.records);
    if (this.book.clears !== clears) {
      this.valid = false;
      for (const listener of this.listeners) listener.onClear();
    }
    if (!snapshot && ((codes & F_LAST) !== 0 || action === CLEAR)) this.#complete();
  }

  #trade(chunk: RecordChunk, at: number): void {
    if (chunk[at + PRICE + 1] === UNDEFINED_PRICE_HIGH) return;
    const side = chunk[at + CODES] >> 24;
    const trade: Trade = {
      price: priceAt(chunk, at),
      lots: sizeAt(chunk, at, this.sizeScale),
      aggressor: side === BID ? 1 : side === ASK ? -1 : 0,
    };
    for (const listener of this.listeners) listener.onTrade(trade);
  }

  #complete(): void {
    this.settled = true;
    this.valid = this.book.valid && !this.book.halted;
    this.midBefore = this.mid;
    if (this.valid) {
      this.bid = this.book.bids.price(0);
      this.ask = this.book.asks.price(0);
      this.mid = (this.bid + this.ask) / 2;
    }
    for (const listener of this.listeners) listener.onEvent();
  }
}
