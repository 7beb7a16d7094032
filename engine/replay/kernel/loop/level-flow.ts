import { ASK, BID, CANCEL, F_TOB } from "../../../data/records/record.js";
import { LimitOrderBook } from "../book/book.js";
import { Level } from "../book/slots.js";
import { isBidOrAsk, isDefined, MarketRecord } from "../host/record.js";

// Data of price levels says what rests, and not why. Flow is what is left of a change once trades explain theirs:
//   flow = new size − old size + size traded at that price since the level was last set

function findLevel(book: LimitOrderBook, side: u32, price: i64): Level | null {
  return changetype<Level | null>(book.levelsOf(side).linkTo(price).next);
}

/** The price tells which level traded, since a trade's side can be missing or inferred. */
export function noteTrade(book: LimitOrderBook, record: MarketRecord): void {
  const hit = record.side === BID ? ASK : BID;
  let level = findLevel(book, hit, record.price);
  if (!level) level = findLevel(book, ASK + BID - hit, record.price);
  if (level) level.traded += book.sizeOf(record);
}

/** The size that a level's record adds, or if negative cancels, in whole units of 1/sizeScale. Call it before the book applies the record. */
export function takeFlow(book: LimitOrderBook, record: MarketRecord): f64 {
  if (!isBidOrAsk(record.side) || !isDefined(record.price)) return 0;
  const level = findLevel(book, record.side, record.price);
  const stated = book.sizeOf(record);
  if (!level) return record.action === CANCEL || uncovers(book, record) ? 0 : stated;
  const size = record.action === CANCEL ? max(0, level.size - stated) : stated;
  const flow = size - level.size + level.traded;
  level.traded = 0;
  // Trades beyond what was shown met hidden size, which is no add.
  return min(flow, size);
}

/** A quote that is worse than the one it replaces rested there already. */
function uncovers(book: LimitOrderBook, record: MarketRecord): bool {
  const ladder = book.ladderOf(record.side);
  if ((record.flags & F_TOB) === 0 || ladder.length === 0) return false;
  return record.price < ladder.at(0).key === (record.side === BID);
}
