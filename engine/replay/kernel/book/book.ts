import {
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
  HALT,
  KIND_CONTINUES,
  KIND_FLOW_ONLY,
  KIND_STATE_ONLY,
  MODIFY,
  NONE,
  RESUME,
  SET_LEVEL,
  TRADE,
} from "../../../data/records/record.js";
import { make } from "../host/heap.js";
import { isBidOrAsk, isDefined, MarketRecord } from "../host/record.js";
import { FeedHabits } from "./feed-habits.js";
import { MendedOrders } from "./mended-orders.js";
import { Repairs } from "./repairs.js";
import { Order } from "./slots.js";

const UNUSUAL_FLAGS = F_SNAPSHOT | F_TOB | F_MBP | F_MAYBE_BAD_BOOK;
const UNUSUAL_KINDS = KIND_STATE_ONLY | KIND_FLOW_ONLY;
/** Nanoseconds. Snapshot records further apart than this are two snapshots. */
const SNAPSHOT_SPAN: i64 = 60_000_000_000;

/** As bits, by the low five of their letters. */
const UNUSUAL_ACTIONS =
  (1 << (TRADE & 31)) |
  (1 << (CLEAR & 31)) |
  (1 << (SET_LEVEL & 31)) |
  (1 << (HALT & 31)) |
  (1 << (RESUME & 31));

/** Whether a record can do no more than change one order. */
export function isRoutine(record: MarketRecord): bool {
  const action = (UNUSUAL_ACTIONS >> (i32(record.action) & 31)) & 1;
  return (action | (record.flags & UNUSUAL_FLAGS) | (record.kind & UNUSUAL_KINDS)) === 0;
}

/** One publisher's book for one instrument: what each kind of record does to the resting orders. */
@unmanaged
export class LimitOrderBook extends MendedOrders {
  /** How often the book has been emptied, by a clear or by a snapshot that lacks one. */
  clears: f64;
  repairs: Repairs;
  midEvent: bool;
  private scaled: bool;
  private inSnapshot: bool;
  private snapshotAt: i64;
  /** The latest snapshot record had `F_LAST`, and it was the first in a row to have it. */
  private flagged: bool;
  private closed: bool;

  static create(sizeScale: f64, strict: bool): LimitOrderBook {
    const book = make<LimitOrderBook>();
    book.setUp(sizeScale);
    book.scaled = sizeScale !== 1;
    book.strict = strict;
    book.setUpMending();
    book.repairs = make<Repairs>();
    book.repairs.book = book;
    book.repairs.feed = make<FeedHabits>();
    book.repairs.reset();
    return book;
  }

  /** Makes it as good as new, and keeps its memory. */
  reset(): void {
    this.forgetOrders();
    this.forgetAnomalies();
    this.repairs.reset();
    this.arrivals = 0;
    this.clears = 0;
    this.inSnapshot = this.sawLevels = this.queues.linked = false;
    this.halted = this.vouched = this.midEvent = false;
  }

  /** Orders remember `time`, on whatever clock the caller keeps. */
  apply(record: MarketRecord, time: f64): void {
    if (record.tsRecv >= this.repairs.nextWatch) this.repairs.watch(record.tsRecv, !this.midEvent);
    const unusual = (record.flags & UNUSUAL_FLAGS) | (record.kind & UNUSUAL_KINDS) | u8(this.inSnapshot);
    if (unusual === 0 || this.prepare(record))
      this.act(record, (record.flags & F_SNAPSHOT) | (record.kind & KIND_STATE_ONLY) ? NaN : time);
    this.midEvent = (record.flags & F_LAST) === 0;
    if (!this.midEvent) this.endEvent(record.tsRecv);
  }

  /** Applies a record if it only adds one more order to an open snapshot. */
  @inline extendSnapshot(record: MarketRecord): bool {
    const oddFlags = (record.flags & (UNUSUAL_FLAGS | F_LAST)) ^ F_SNAPSHOT;
    if (
      oddFlags |
      (record.kind & (UNUSUAL_KINDS | KIND_CONTINUES)) |
      (record.action ^ ADD) |
      u8(this.flagged)
    )
      return false;
    if (record.tsRecv !== this.snapshotAt) return false;
    if (record.tsRecv >= this.repairs.nextWatch) this.repairs.watch(record.tsRecv, false);
    this.add(record, NaN);
    return true;
  }

  /** Before this time, a routine record needs only `act`, and `endEvent` if it moves the best prices. */
  @inline get routineUntil(): i64 {
    return i32(this.inSnapshot) | i32(this.halted) | i32(this.repairs.alert) ? 0 : this.repairs.nextWatch;
  }

  @inline act(record: MarketRecord, joinedAt: f64): void {
    const action = record.action;
    if (action === ADD) this.add(record, joinedAt);
    else if (action === CANCEL) this.cancel(record);
    else if (action === MODIFY) this.modify(record, joinedAt);
    // A fill never changes the book: the exchange follows it with its own cancel or modify.
    else if (action !== FILL) this.applyRare(record);
  }

  @inline endEvent(time: i64): void {
    if (!(this.bestBid >= this.bestAsk || this.repairs.alert)) return;
    this.repairs.afterEvent(time);
    if (this.bestBid >= this.bestAsk) this.note(CROSSED_BOOK);
  }

  /** A record's size in whole units of 1/sizeScale; 0 if it is undefined. */
  @inline sizeOf(record: MarketRecord): f64 {
    if (this.scaled) return record.scaledSize > 0 ? record.scaledSize : 0;
    return select<u32>(0, record.size, record.size === u32.MAX_VALUE);
  }

  /** Deals with what is unusual about a record. False if nothing of it is left to apply. */
  private prepare(record: MarketRecord): bool {
    const action = record.action;
    const aggregate = (record.flags & (F_TOB | F_MBP)) !== 0;
    const snapshot = (record.flags & F_SNAPSHOT) !== 0;
    if (snapshot) this.enterSnapshot(record, action === ADD && !aggregate);
    this.inSnapshot = snapshot;
    if (record.flags & F_MAYBE_BAD_BOOK) this.note(MAYBE_BAD_BOOK);
    if (record.kind & KIND_STATE_ONLY && action === ADD) this.vouched = true;
    if (record.kind & KIND_FLOW_ONLY) return action === TRADE;
    if (!aggregate || (action !== ADD && action !== CANCEL && action !== MODIFY)) return true;
    this.applyLevel(record);
    return false;
  }

  /** Whether a snapshot record at this time belongs to the snapshot before it. Some feeds flag every record. */
  continuesSnapshot(time: i64): bool {
    return this.inSnapshot && time - this.snapshotAt <= (this.closed ? 0 : SNAPSHOT_SPAN);
  }

  private enterSnapshot(record: MarketRecord, addsOrder: bool): void {
    const continues = this.continuesSnapshot(record.tsRecv);
    const flagged = (record.flags & F_LAST) !== 0 && record.action !== CLEAR;
    this.closed = flagged && continues && !this.flagged && !this.strict;
    this.flagged = flagged || record.action === CLEAR;
    this.snapshotAt = record.tsRecv;
    if (continues || !addsOrder || this.orders.count === 0) return;
    // A snapshot is the whole book, so what it does not list has gone.
    this.note(SNAPSHOT_WITHOUT_CLEAR);
    this.clear(record.tsRecv);
  }

  private applyRare(record: MarketRecord): void {
    if (record.action === TRADE) this.repairs.onTrade(record);
    else if (record.action === CLEAR) this.clear(record.tsRecv);
    else if (record.action === SET_LEVEL) this.applyLevel(record);
    else if (record.action === HALT || record.action === RESUME) {
      if (this.halted || record.action === HALT) this.repairs.expectAuction(record.tsRecv);
      this.halted = record.action === HALT;
    } else if (record.action !== NONE) this.note(UNKNOWN_ACTION);
  }

  private clear(time: i64): void {
    this.forgetOrders();
    this.repairs.afterClear(time);
    this.clears++;
  }

  @inline private add(record: MarketRecord, time: f64): void {
    const size = this.sizeOf(record);
    if (!isBidOrAsk(record.side)) return this.note(MISSING_SIDE);
    if (!isDefined(record.price)) return this.note(UNDEFINED_PRICE);
    if (size <= 0) return this.note(MISSING_SIZE);
    if (record.tsRecv < this.lateUntil) if (this.isLate(record, size)) return;
    if (this.orders.linkTo(record.orderId).next) {
      // The later add is the better witness of the order.
      this.note(DUPLICATE_ADD);
      this.drop(record.orderId);
    }
    const order = this.admit(record.orderId);
    this.join(order, this.levelAt(record.price, record.side), size, time);
  }

  @inline private cancel(record: MarketRecord): void {
    let link = this.orders.linkTo(record.orderId);
    if (!link.next) {
      if (!this.wasDropped(record)) return this.cancelUnknown(record);
      link = this.orders.linkTo(record.orderId);
    }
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
    let slot = this.orders.linkTo(record.orderId).next;
    if (!slot) {
      if (!this.wasDropped(record)) return this.addUnknown(record);
      slot = this.orders.linkTo(record.orderId).next;
    }
    const order = changetype<Order>(slot);
    const size = this.sizeOf(record);
    if (size === 0) return this.drop(record.orderId);

    const level = order.level;
    const side = isBidOrAsk(record.side) ? record.side : level.side;
    if (!isDefined(record.price)) return this.note(UNDEFINED_PRICE);
    if (side !== level.side) this.note(SIDE_CHANGE);
    else if (level.key === record.price) if (size <= order.size) return this.reduce(order, order.size - size);
    this.leave(order);
    this.join(order, this.levelAt(record.price, side), size, time);
  }

  /** Puts back the order that a record names, if a repair took it. */
  private wasDropped(record: MarketRecord): bool {
    const restored = this.restoreNamed(record.orderId);
    if (restored) this.repairs.feed.afterMistake();
    return restored;
  }

  private cancelUnknown(record: MarketRecord): void {
    this.note(UNKNOWN_CANCEL);
    this.rememberCancel(record, this.sizeOf(record));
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
}
