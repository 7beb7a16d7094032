import {
  ANOMALY_KINDS,
  ASK_CELLS,
  BID_CELLS,
  CROSSED_BOOK,
  DUPLICATE_ADD,
  MAYBE_BAD_BOOK,
  MISSING_SIDE,
  MISSING_SIZE,
  OVER_CANCEL,
  SIDE_CHANGE,
  SNAPSHOT_WITHOUT_CLEAR,
  UNDEFINED_PRICE,
  UNKNOWN_ACTION,
  UNKNOWN_CANCEL,
  UNKNOWN_MODIFY,
} from "../../book/layout.js";
import {
  ADD,
  CANCEL,
  CLEAR,
  F_LAST,
  F_MAYBE_BAD_BOOK,
  F_MBP,
  F_SNAPSHOT,
  F_TOB,
  FILL,
  KIND_FLOW_ONLY,
  KIND_STATE_ONLY,
  MODIFY,
  NONE,
  SET_LEVEL,
  TRADE,
} from "../../../data/records/record.js";
import { allocate, make } from "../host/heap.js";
import { isBidOrAsk, isDefined, MarketRecord } from "../host/record.js";
import { RestingOrders } from "./resting-orders.js";
import { Order } from "./slots.js";

const UNUSUAL_FLAGS = F_SNAPSHOT | F_TOB | F_MBP | F_MAYBE_BAD_BOOK;
const UNUSUAL_KINDS = KIND_STATE_ONLY | KIND_FLOW_ONLY;
/** Nanoseconds. Snapshot records further apart than this are two snapshots. */
export const SNAPSHOT_SPAN: i64 = 60_000_000_000;

/** One publisher's book for one instrument: what each kind of record does to the resting orders. */
@unmanaged
export class LimitOrderBook extends RestingOrders {
  /** How often the book has been emptied, by a clear or by a snapshot that lacks one. */
  clears: f64;
  sawLevels: bool;
  private scaled: bool;
  private inSnapshot: bool;
  private snapshotAt: i64;
  private anomalies: usize;

  static create(sizeScale: f64): LimitOrderBook {
    const book = make<LimitOrderBook>();
    book.setUp(sizeScale);
    book.scaled = sizeScale !== 1;
    book.anomalies = allocate(ANOMALY_KINDS * sizeof<f64>());
    return book;
  }

  /** NaN if the side is empty. */
  @inline get bestBid(): f64 {
    return load<f64>(this.mirror, BID_CELLS * sizeof<f64>());
  }

  @inline get bestAsk(): f64 {
    return load<f64>(this.mirror, ASK_CELLS * sizeof<f64>());
  }

  countOf(anomaly: i32): f64 {
    return load<f64>(this.anomalies + anomaly * sizeof<f64>());
  }

  /** Makes it as good as new, and keeps its memory. */
  reset(): void {
    this.removeAll();
    this.arrivals = 0;
    this.clears = 0;
    this.inSnapshot = this.sawLevels = this.queues.linked = false;
    memory.fill(this.anomalies, 0, ANOMALY_KINDS * sizeof<f64>());
  }

  /** Orders remember `time`, on whatever clock the caller keeps. */
  @inline apply(record: MarketRecord, time: f64): void {
    const action = record.action;
    const unusual = (record.flags & UNUSUAL_FLAGS) | (record.kind & UNUSUAL_KINDS) | u8(this.inSnapshot);
    if (unusual === 0 || this.prepare(record)) {
      const joinedAt = (record.flags & F_SNAPSHOT) | (record.kind & KIND_STATE_ONLY) ? NaN : time;
      if (action === ADD) this.add(record, joinedAt);
      else if (action === CANCEL) this.cancel(record);
      else if (action === MODIFY) this.modify(record, joinedAt);
      // A fill never changes the book: the exchange follows it with its own cancel or modify.
      else if (action !== FILL && action !== TRADE) this.applyRare(record);
    }
    if (this.bestBid >= this.bestAsk && record.flags & F_LAST) this.note(CROSSED_BOOK);
  }

  /** A record's size in whole units of 1/sizeScale; 0 if it is undefined. */
  @inline sizeOf(record: MarketRecord): f64 {
    if (this.scaled) return record.scaledSize > 0 ? record.scaledSize : 0;
    return record.size === u32.MAX_VALUE ? 0 : record.size;
  }

  /** Deals with what is unusual about a record. False if nothing of it is left to apply. */
  private prepare(record: MarketRecord): bool {
    const action = record.action;
    const aggregate = (record.flags & (F_TOB | F_MBP)) !== 0;
    const snapshot = (record.flags & F_SNAPSHOT) !== 0;
    if (snapshot) this.enterSnapshot(record.tsRecv, action === ADD && !aggregate);
    this.inSnapshot = snapshot;
    if (record.flags & F_MAYBE_BAD_BOOK) this.note(MAYBE_BAD_BOOK);
    if (record.kind & KIND_FLOW_ONLY) return false;
    if (!aggregate || (action !== ADD && action !== CANCEL && action !== MODIFY)) return true;
    this.applyLevel(record);
    return false;
  }

  private enterSnapshot(time: i64, addsOrder: bool): void {
    const continues = this.inSnapshot && time - this.snapshotAt <= SNAPSHOT_SPAN;
    this.snapshotAt = time;
    if (continues || !addsOrder || this.orders.count === 0) return;
    // A snapshot is the whole book, so what it does not list has gone.
    this.note(SNAPSHOT_WITHOUT_CLEAR);
    this.clear();
  }

  private applyRare(record: MarketRecord): void {
    if (record.action === CLEAR) this.clear();
    else if (record.action === SET_LEVEL) this.applyLevel(record);
    else if (record.action !== NONE) this.note(UNKNOWN_ACTION);
  }

  private clear(): void {
    this.removeAll();
    this.clears++;
  }

  @inline private add(record: MarketRecord, time: f64): void {
    const size = this.sizeOf(record);
    if (!isBidOrAsk(record.side) || size === 0 || !isDefined(record.price)) {
      return this.noteUnplaceable(record.side, record.price);
    }
    let link = this.orders.linkTo(record.orderId);
    if (link.next) {
      // The later add is the better witness of the order.
      this.note(DUPLICATE_ADD);
      this.drop(record.orderId);
      link = this.orders.linkTo(record.orderId);
    }
    const order = this.admit(link, record.orderId);
    this.join(order, this.levelAt(record.price, record.side), size, time);
  }

  @inline private cancel(record: MarketRecord): void {
    const link = this.orders.linkTo(record.orderId);
    if (!link.next) return this.note(UNKNOWN_CANCEL);
    const order = changetype<Order>(link.next);
    const size = this.sizeOf(record);
    if (size < order.size) {
      if (size === 0) this.note(MISSING_SIZE);
      return this.reduce(order, size);
    }
    if (size > order.size) this.note(OVER_CANCEL);
    this.remove(link, order);
  }

  @inline private modify(record: MarketRecord, time: f64): void {
    const slot = this.orders.linkTo(record.orderId).next;
    if (!slot) return this.addUnknown(record);
    const order = changetype<Order>(slot);
    const size = this.sizeOf(record);
    if (size === 0) return this.drop(record.orderId);

    const level = order.level;
    const side = isBidOrAsk(record.side) ? record.side : level.side;
    if (!isDefined(record.price)) return this.note(UNDEFINED_PRICE);
    if (side !== level.side) this.note(SIDE_CHANGE);
    else if (level.key === record.price && size <= order.size) return this.reduce(order, order.size - size);
    this.leave(order);
    this.join(order, this.levelAt(record.price, side), size, time);
  }

  private addUnknown(record: MarketRecord): void {
    this.note(UNKNOWN_MODIFY);
    this.add(record, NaN);
  }

  private drop(id: i64): void {
    const link = this.orders.linkTo(id);
    this.remove(link, changetype<Order>(link.next));
  }

  /** A top-of-book quote, an aggregated level or a `SET_LEVEL`. None of them is an order. */
  private applyLevel(record: MarketRecord): void {
    const action = record.action;
    const quote = (record.flags & F_TOB) !== 0;
    if (!isBidOrAsk(record.side)) return this.note(MISSING_SIDE);
    this.sawLevels = true;

    if (quote && (action === ADD || action === MODIFY)) {
      for (const replaced = this.ladderOf(record.side); replaced.length > 0;)
        this.setLevel(replaced.at(0), 0, 0);
    }
    if (!isDefined(record.price)) {
      if (!quote) this.note(UNDEFINED_PRICE);
      return;
    }
    const level = this.levelAt(record.price, record.side);
    const size = this.sizeOf(record);
    if (action === CANCEL && level.size === 0) this.note(UNKNOWN_CANCEL);
    const count = action === SET_LEVEL ? i32(record.orderId) : 0;
    this.setLevel(level, action === CANCEL ? level.size - size : size, count);
  }

  private noteUnplaceable(side: u32, price: i64): void {
    this.note(!isBidOrAsk(side) ? MISSING_SIDE : isDefined(price) ? MISSING_SIZE : UNDEFINED_PRICE);
  }

  private note(anomaly: i32): void {
    store<f64>(this.anomalies + anomaly * sizeof<f64>(), this.countOf(anomaly) + 1);
  }
}
