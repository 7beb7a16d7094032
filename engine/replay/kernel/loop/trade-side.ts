import { ASK, BID, NO_SIDE } from "../../../data/records/record.js";
import { LimitOrderBook } from "../book/book.js";

/**
 * The aggressor of a trade that names none, by the rule of Ellis, Michaely and O'Hara: at or beyond a quote
 * the quote decides, and elsewhere the last change of the trade price. The mid would mislead, because a
 * trade is often stamped after the quote that it took has gone.
 */
export function inferSide(book: LimitOrderBook, price: f64): u32 {
  const previous = book.tradePrice;
  if (price !== previous && !isNaN(previous)) book.tradeTick = price > previous ? BID : ASK;
  book.tradePrice = price;
  const atAsk = price >= book.bestAsk;
  const atBid = price <= book.bestBid;
  if (atAsk !== atBid) return atAsk ? BID : ASK;
  return book.tradeTick === 0 ? NO_SIDE : book.tradeTick;
}
