import { ASK, BID, PRICE_SCALE, UNDEFINED_PRICE_HIGH } from "../../../data/records/record.js";

/** Times are in nanoseconds. */
export const SECOND: i64 = 1_000_000_000;
export const DAY: i64 = 86_400 * SECOND;
export const NEVER: i64 = i64.MAX_VALUE;

/** The layout that engine/data/records/record.ts describes. */
@unmanaged
export class MarketRecord {
  length: u8;
  kind: u8;
  publisher: u16;
  instrument: u32;
  tsEvent: i64;
  orderId: i64;
  price: i64;
  size: u32;
  flags: u8;
  channel: u8;
  action: u8;
  side: u8;
  tsRecv: i64;
  scaledSize: f64;
}

export function isDefined(price: i64): bool {
  return i32(price >> 32) !== UNDEFINED_PRICE_HIGH;
}

export function inCurrency(price: i64): f64 {
  return f64(price) / PRICE_SCALE;
}

/** One test covers both sides, whose letters are neighbours, and so is always predicted. */
export function isBidOrAsk(side: u32): bool {
  return side - ASK <= u32(BID - ASK);
}
