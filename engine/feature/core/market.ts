export type Action = "add" | "cancel" | "modify" | "trade" | "fill";

/**
 * One live record. The same object is reused for every record, so keep its numbers, not the object.
 * Order-level fields describe the book just before the record, and are NaN where they are unknown.
 */
export interface MarketEvent {
  /**
   * A "trade" is the aggressor's side of a match, and the only action to count as volume. A "fill"
   * is a resting order's side of it; a "cancel" or "modify" then takes that size off the book.
   * In data of price levels, an "add" or a "cancel" is a level's change net of trades, and there are no fills.
   */
  readonly action: Action;
  /** +1 for a bid or a buyer-initiated trade, -1 for an ask or a seller-initiated one, 0 if unknown. */
  readonly sign: number;
  /** In currency units. It can be zero or negative. */
  readonly price: number;
  /** The amount added, removed, traded or filled. For a modify, the order's new size. */
  readonly size: number;
  /** Seconds since the UTC midnight before the file's first record. It never decreases, and often ties. */
  readonly time: number;
  /** When the exchange event that holds this record is complete, and rows can see it: `time` or just after. */
  readonly completeTime: number;
  /** Seconds since the order joined its queue; 0 for an add, NaN for a trade or if it rested before the data began. */
  readonly orderAge: number;
  /** How many levels are better than `price` on the resting side: 0 is at or inside the best quote. */
  readonly level: number;
  /** The size ahead of the order in its queue; for an add, all that rests at its price. NaN for a trade. */
  readonly sizeAhead: number;
  /** The resting order's price before a modify, cancel or fill; NaN otherwise. */
  readonly previousPrice: number;
  /** The resting order's size before a modify, cancel or fill; NaN otherwise. */
  readonly previousSize: number;
  /** The same number in every event of one order, counting orders by arrival. NaN for a trade. */
  readonly orderNumber: number;
}

/**
 * The order book now: both sides have a quote, and the bid is below the ask. Level 0 is the best.
 * A missing level has price NaN, size 0 and count 0. The object is reused, like an event.
 */
export interface Book {
  /** Seconds, on the same clock as `MarketEvent.time`. In `value` it is the row's time. */
  readonly time: number;
  /** Halfway between the best bid and ask, in currency units. It can be zero or negative. */
  readonly mid: number;
  /** The best ask less the best bid, in currency units. */
  readonly spread: number;
  /** How many prices have bids. */
  readonly bidLevels: number;
  /** How many prices have asks. */
  readonly askLevels: number;
  bidPrice(level: number): number;
  askPrice(level: number): number;
  /** The total size resting at a level. */
  bidSize(level: number): number;
  askSize(level: number): number;
  /** The number of orders at a level. */
  bidCount(level: number): number;
  askCount(level: number): number;
  /** The total size over the best `levels` levels. */
  bidDepth(levels: number): number;
  askDepth(levels: number): number;
  /** Walks a level's queue: position 0 is the front and `bidCount(level) - 1` the back. 0 past the end. */
  bidOrderSize(level: number, position: number): number;
  askOrderSize(level: number, position: number): number;
  /** Seconds since that order joined its queue; NaN past the end or if it rested before the data began. */
  bidOrderAge(level: number, position: number): number;
  askOrderAge(level: number, position: number): number;
}
