import { ASK_CELLS, BID_CELLS, MIRROR_LENGTH, TOO_MANY_ORDERS } from "../../book/layout.js";
import { ASK, BID } from "../../../data/records/record.js";
import { allocate, make } from "../host/heap.js";
import { refuse } from "../host/imports.js";
import { inCurrency } from "../host/record.js";
import { Ladder, showSize } from "./ladder.js";
import { Queues } from "./queues.js";
import { SlotTable } from "./slot-table.js";
import { Level, Link, Order, SlotPool } from "./slots.js";

/** The busiest single books hold some hundreds of thousands. */
const MAX_RESTING_ORDERS: u32 = 8_000_000;

/**
 * The orders and levels of one book, and the few moves that change them. It knows no venue rule.
 * Every order's size is above zero, and a level lives exactly as long as its size is.
 */
@unmanaged
export class RestingOrders {
  sizeScale: f64;
  /** How many orders have ever been placed. */
  arrivals: u64;
  sawLevels: bool;
  /** For trades with no side: the latest one's price, and `BID` or `ASK` as that price last rose or fell. */
  tradePrice: f64;
  tradeTick: u32;
  mirror: usize;
  orders: SlotTable;
  queues: Queues;
  bids: Ladder;
  asks: Ladder;
  private bidLevels: SlotTable;
  private askLevels: SlotTable;
  private pool: SlotPool;
  /** The priority that the next order to join a queue will get. */
  joins: u64;

  protected setUp(sizeScale: f64): void {
    this.sizeScale = sizeScale;
    this.tradePrice = NaN;
    this.mirror = allocate(MIRROR_LENGTH * sizeof<f64>());
    this.orders = SlotTable.create();
    this.queues = make<Queues>();
    this.queues.orders = this.orders;
    this.bids = Ladder.create(BID, this.mirror, sizeScale);
    this.asks = Ladder.create(ASK, this.mirror, sizeScale);
    this.bidLevels = SlotTable.create();
    this.askLevels = SlotTable.create();
    this.pool = make<SlotPool>();
  }

  /** NaN if the side is empty. */
  @inline get bestBid(): f64 {
    return load<f64>(this.mirror, BID_CELLS * sizeof<f64>());
  }

  @inline get bestAsk(): f64 {
    return load<f64>(this.mirror, ASK_CELLS * sizeof<f64>());
  }

  // The side cannot be predicted, so these choose without a branch.
  @inline ladderOf(side: u32): Ladder {
    return select<Ladder>(this.bids, this.asks, side === BID);
  }

  @inline levelsOf(side: u32): SlotTable {
    return select<SlotTable>(this.bidLevels, this.askLevels, side === BID);
  }

  /** Gives a new id a slot. The order must then `join` a level. */
  @inline protected admit(id: i64): Order {
    if (this.orders.count === MAX_RESTING_ORDERS) refuse(TOO_MANY_ORDERS);
    const order = this.pool.take<Order>();
    order.number = this.arrivals++;
    this.orders.insert(order, id);
    return order;
  }

  /** Finds or opens a level. One that is opened must be given a size at once. */
  @inline protected levelAt(price: i64, side: u32): Level {
    const slot = this.levelsOf(side).linkTo(price).next;
    return slot ? changetype<Level>(slot) : this.open(price, side);
  }

  /** Puts an order at the back of a level's queue. */
  @inline protected join(order: Order, level: Level, size: f64, time: f64): void {
    order.level = level;
    order.size = size;
    order.joinedAt = time;
    order.priority = this.joins++;
    if (this.queues.linked) this.queues.join(order);
    this.adjust(level, size, 1);
  }

  /** Takes an order out of its queue. It must then `join` another. */
  @inline protected leave(order: Order): void {
    const level = order.level;
    if (this.queues.linked) this.queues.leave(order);
    this.adjust(level, -order.size, -1);
    // Sizes beyond 2^53 are rounded, so only the count is sure. A level of aggregated size outlives its orders.
    if (level.count <= 0) if (level.size <= 0 || !this.sawLevels) this.close(level);
  }

  @inline protected remove(link: Link, order: Order): void {
    this.leave(order);
    this.orders.remove(link, order);
    this.pool.release(order);
  }

  /** Shrinks an order by less than its size. It keeps its place. */
  @inline protected reduce(order: Order, size: f64): void {
    order.size -= size;
    this.adjust(order.level, -size, 0);
  }

  /** Makes a level an aggregate, with no orders of its own. Size 0 removes it. */
  protected setLevel(level: Level, size: f64, count: i32): void {
    while (this.orders.count > 0) {
      const order = this.queues.orderAt(level, 0);
      if (!order) break;
      this.queues.leave(order);
      this.orders.remove(this.orders.linkTo(order.key), order);
      this.pool.release(order);
    }
    level.size = 0;
    level.count = 0;
    if (size > 0) this.adjust(level, size, max(0, count));
    else this.close(level);
  }

  protected removeAll(): void {
    this.tradePrice = NaN;
    this.tradeTick = 0;
    this.orders.clear();
    this.bidLevels.clear();
    this.askLevels.clear();
    this.pool.releaseAll();
    this.queues.forget();
    this.bids.clear();
    this.asks.clear();
  }

  @inline private adjust(level: Level, sizeChange: f64, countChange: i32): void {
    const size = level.size + sizeChange;
    const count = level.count + countChange;
    level.size = size;
    level.count = count;
    showSize(level.cell, this.sizeScale === 1 ? size : size / this.sizeScale, count);
  }

  private open(price: i64, side: u32): Level {
    if (this.bidLevels.count + this.askLevels.count === MAX_RESTING_ORDERS) refuse(TOO_MANY_ORDERS);
    const level = this.pool.take<Level>();
    level.size = 0;
    level.price = inCurrency(price);
    level.traded = 0;
    level.count = 0;
    level.side = side;
    level.front = level.back = null;
    this.levelsOf(side).insert(level, price);
    this.ladderOf(side).insert(level);
    return level;
  }

  private close(level: Level): void {
    const levels = this.levelsOf(level.side);
    this.ladderOf(level.side).remove(level);
    levels.remove(levels.linkTo(level.key), level);
    this.pool.release(level);
  }
}
