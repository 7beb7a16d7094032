import { ANOMALY_KINDS, LATE_ADD, STALE_ORDER, STALE_ORDER_RESTORED } from "../../book/layout.js";
import { BID } from "../../../data/records/record.js";
import { allocate, make } from "../host/heap.js";
import { MarketRecord, SECOND } from "../host/record.js";
import { REMEMBERED, RememberedOrder, RememberedOrders } from "./remembered-orders.js";
import { RestingOrders } from "./resting-orders.js";
import { Order } from "./slots.js";

const LATEST_ADD: i64 = 60 * SECOND;

/** The moves that repair a book, and the count of all that was odd. `Repairs` decides when an order is stale. */
@unmanaged
export class MendedOrders extends RestingOrders {
  /** Nothing is repaired. */
  strict: bool;
  /** Trading is paused, as the venue has said. */
  halted: bool;
  /** How many orders a repair has taken that the data never removed. */
  withheld: u32;
  /** The vendor has stated what rests, so no order is to blame for a cross. */
  vouched: bool;
  /** Until this time, an add may belong to a cancel that came first. */
  protected lateUntil: i64;
  private dropped: RememberedOrders;
  private cancelled: RememberedOrders;
  private anomalies: usize;

  protected setUpMending(): void {
    this.dropped = make<RememberedOrders>();
    this.cancelled = make<RememberedOrders>();
    this.anomalies = allocate(ANOMALY_KINDS * sizeof<f64>());
  }

  countOf(anomaly: i32): f64 {
    return load<f64>(this.anomalies + anomaly * sizeof<f64>());
  }

  note(anomaly: i32): void {
    store<f64>(this.anomalies + anomaly * sizeof<f64>(), this.countOf(anomaly) + 1);
  }

  /** The order at the front of a side's best level. */
  frontOf(side: u32): Order | null {
    const ladder = this.ladderOf(side);
    return ladder.length > 0 ? this.queues.orderAt(ladder.at(0), 0) : null;
  }

  /** How many levels of a side are at a price or better. */
  levelsThrough(side: u32, price: f64): i32 {
    const ladder = this.ladderOf(side);
    const rank = ladder.rankOf(price);
    return rank + i32(rank < ladder.length && ladder.at(rank).price === price);
  }

  /** Drops the orders at a price or better that joined before `priority`. They can be restored. */
  dropThrough(side: u32, price: f64, priority: u64, time: i64): void {
    for (let rank = this.levelsThrough(side, price) - 1; rank >= 0; rank--) {
      let order = this.queues.orderAt(this.ladderOf(side).at(rank), 0);
      while (order && order.priority < priority) {
        const behind = order.behind;
        const entry = this.dropped.add(order.key);
        entry.price = order.level.key;
        entry.side = side;
        entry.size = order.size;
        entry.joinedAt = order.joinedAt;
        entry.tsRecv = time;
        this.remove(this.orders.linkTo(order.key), order);
        this.note(STALE_ORDER);
        this.withheld++;
        order = behind;
      }
    }
  }

  restoreSince(time: i64): void {
    for (let index = 0; this.dropped.used && index < REMEMBERED; index++) {
      const entry = this.dropped.at(index);
      if (entry.size > 0 && entry.tsRecv >= time) this.restore(entry);
    }
  }

  /** A record that names a dropped order shows that it was still there. False if no such order was dropped. */
  protected restoreNamed(id: i64): bool {
    const entry = this.dropped.find(id);
    if (entry) this.restore(entry);
    return entry !== null;
  }

  protected rememberCancel(record: MarketRecord, size: f64): void {
    const entry = this.cancelled.add(record.orderId);
    entry.price = record.price;
    entry.size = size;
    entry.tsRecv = record.tsRecv;
    entry.tsEvent = record.tsEvent;
    this.lateUntil = record.tsRecv + LATEST_ADD;
  }

  /** Whether this add's own cancel has already come. A cancel and an add at one time are a replacement. */
  protected isLate(record: MarketRecord, size: f64): bool {
    const cancel = this.cancelled.find(record.orderId);
    if (!cancel || cancel.price !== record.price || record.tsRecv - cancel.tsRecv > LATEST_ADD) return false;
    const overtaken = record.tsEvent < cancel.tsEvent || record.tsRecv < cancel.tsRecv;
    if (cancel.size < size || (!overtaken && (record.tsRecv === cancel.tsRecv || cancel.size !== size)))
      return false;
    cancel.size = 0;
    this.note(LATE_ADD);
    return !this.strict;
  }

  protected forgetOrders(): void {
    this.removeAll();
    this.dropped.clear();
    this.withheld = 0;
    if (this.lateUntil !== 0) this.cancelled.clear();
    this.lateUntil = 0;
  }

  protected forgetAnomalies(): void {
    memory.fill(this.anomalies, 0, ANOMALY_KINDS * sizeof<f64>());
  }

  /** It goes to the back of its queue. */
  private restore(entry: RememberedOrder): void {
    if (!this.orders.linkTo(entry.id).next) {
      this.join(this.admit(entry.id), this.levelAt(entry.price, entry.side), entry.size, entry.joinedAt);
      this.note(STALE_ORDER_RESTORED);
      this.withheld--;
    }
    entry.size = 0;
  }

  bestOf(side: u32): f64 {
    return side === BID ? this.bestBid : this.bestAsk;
  }
}
