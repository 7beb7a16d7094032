import {
  ADD,
  ASK,
  BID,
  CANCEL,
  F_MBP,
  F_TOB,
  FILL,
  KIND_INFER_SIDE,
  KIND_STATE_ONLY,
  MODIFY,
  SET_LEVEL,
  TRADE,
} from "../../../data/records/record.js";
import { EVENT, KNOWS_LEVEL, KNOWS_ORDER, KNOWS_SIZE_AHEAD } from "../../guest/layout.js";
import { LimitOrderBook } from "../book/book.js";
import { Level, Order } from "../book/slots.js";
import { inCurrency, isBidOrAsk, isDefined, MarketRecord } from "../host/record.js";
import { noteTrade, takeFlow } from "./level-flow.js";
import { inferSide } from "./trade-side.js";

/**
 * The record's fields are copied, never read through: the buffer is later refilled with the future,
 * and a feature may keep the event. The guest reads it in place: see `guest/layout.ts`.
 */
@unmanaged
class CurrentEvent {
  action: u32;
  sign: i32;
  known: u32;
  side: u32;
  price: f64;
  size: f64;
  completeTime: f64;
  level: f64;
  sizeAhead: f64;
  joinedAt: f64;
  previousPrice: f64;
  previousSize: f64;
  orderNumber: f64;
  orderId: i64;
  priceUnits: i64;
}

export const event = changetype<CurrentEvent>(EVENT);

const CHANGES_ORDER = (1 << (ADD - ADD)) | (1 << (CANCEL - ADD)) | (1 << (MODIFY - ADD));
const EXECUTES = (1 << (TRADE - ADD)) | (1 << (FILL - ADD));

/** Makes a live record the current event, unless it is not order flow. */
export function loadEvent(book: LimitOrderBook, record: MarketRecord): bool {
  const letter = u32(record.action) - ADD;
  const bit = letter < 32 ? 1 << letter : 0;
  let action: u32 = record.action;
  let size = book.sizeOf(record);
  if (action === SET_LEVEL || (record.flags & (F_TOB | F_MBP) && bit & CHANGES_ORDER)) {
    const flow = takeFlow(book, record);
    if (flow === 0) return false;
    action = flow > 0 ? ADD : CANCEL;
    size = abs(flow);
  } else if ((bit & (EXECUTES | CHANGES_ORDER)) === 0) return false;
  else if (book.sawLevels && action === TRADE) noteTrade(book, record);
  if (record.kind & KIND_STATE_ONLY) return false;
  event.action = action;
  event.known = 0;
  event.price = isDefined(record.price) ? inCurrency(record.price) : NaN;
  event.size = size / book.sizeScale;
  event.orderId = record.orderId;
  event.priceUnits = record.price;
  const side: u32 = record.kind & KIND_INFER_SIDE ? inferSide(book, event.price) : record.side;
  event.side = side;
  event.sign = i32(side === BID) - i32(side === ASK);
  return true;
}

/** The order that a cancel, modify or fill names. A trade's id is the aggressor's. */
function restingOrder(book: LimitOrderBook): Order | null {
  if (event.action === ADD || event.action === TRADE) return null;
  return changetype<Order | null>(book.orders.linkTo(event.orderId).next);
}

/** Fills in some of the order-level fields, which are looked up only when a feature first reads them. */
export function lookUp(book: LimitOrderBook, fields: u32): void {
  if (fields & KNOWS_LEVEL) event.level = levelOf(book);
  if (fields & KNOWS_SIZE_AHEAD) event.sizeAhead = sizeAheadOf(book);
  if (fields & KNOWS_ORDER) describeOrder(book);
  event.known |= fields;
}

function levelOf(book: LimitOrderBook): f64 {
  if (isNaN(event.price)) return NaN;
  if (isBidOrAsk(event.side)) {
    return book.ladderOf(event.action === TRADE ? ASK + BID - event.side : event.side).rankOf(event.price);
  }
  const order = restingOrder(book);
  return order ? book.ladderOf(order.level.side).rankOf(event.price) : NaN;
}

function sizeAheadOf(book: LimitOrderBook): f64 {
  if (event.action === ADD) {
    if (!isBidOrAsk(event.side)) return NaN;
    const level = book.levelsOf(event.side).linkTo(event.priceUnits).next;
    return level ? changetype<Level>(level).size / book.sizeScale : 0;
  }
  const order = restingOrder(book);
  if (!order) return NaN;
  const isWhole = !book.sawLevels && order.level.size < f64.MAX_SAFE_INTEGER;
  return book.queues.sizeAhead(order, isWhole) / book.sizeScale;
}

function describeOrder(book: LimitOrderBook): void {
  const order = restingOrder(book);
  if (order) {
    event.joinedAt = order.joinedAt;
    event.previousPrice = order.level.price;
    event.previousSize = order.size / book.sizeScale;
    event.orderNumber = f64(order.number);
    return;
  }
  event.joinedAt = event.previousPrice = event.previousSize = NaN;
  const arrives = event.action === ADD && !(book.sawLevels && book.arrivals === 0);
  event.orderNumber = arrives ? f64(book.arrivals) : NaN;
}
