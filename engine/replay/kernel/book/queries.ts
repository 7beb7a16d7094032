// A book as its callers see it. Levels and positions are float64s, because a feature may pass any number.
import { SCRATCH_RECORD } from "../../book/layout.js";
import { MarketRecord } from "../host/record.js";
import { LimitOrderBook } from "./book.js";
import { Level, Order } from "./slots.js";

function levelAt(book: LimitOrderBook, side: u32, rank: f64): Level | null {
  const ladder = book.ladderOf(side);
  return rank >= 0 && rank < ladder.length ? ladder.at(i32(rank)) : null;
}

function orderAt(book: LimitOrderBook, side: u32, rank: f64, position: f64): Order | null {
  const level = levelAt(book, side, rank);
  return level && position >= 0 ? book.queues.orderAt(level, i32(position)) : null;
}

export function createBook(sizeScale: f64, strict: bool): LimitOrderBook {
  return LimitOrderBook.create(sizeScale, strict);
}

export function apply(book: LimitOrderBook, time: f64): void {
  book.apply(changetype<MarketRecord>(SCRATCH_RECORD), time);
}

export function mirrorOf(book: LimitOrderBook): usize {
  return book.mirror;
}

export function restingOrders(book: LimitOrderBook): u32 {
  return book.orders.count + book.withheld;
}

export function clears(book: LimitOrderBook): f64 {
  return book.clears;
}

export function anomalyCount(book: LimitOrderBook, anomaly: i32): f64 {
  return book.countOf(anomaly);
}

export function isHalted(book: LimitOrderBook): bool {
  return book.halted;
}

export function isLevelOnly(book: LimitOrderBook): bool {
  return book.sawLevels && book.arrivals === 0;
}

export function levels(book: LimitOrderBook, side: u32): i32 {
  return book.ladderOf(side).length;
}

export function rankOf(book: LimitOrderBook, side: u32, price: f64): i32 {
  return book.ladderOf(side).rankOf(price);
}

export function levelPrice(book: LimitOrderBook, side: u32, rank: f64): f64 {
  const level = levelAt(book, side, rank);
  return level ? level.price : NaN;
}

export function levelSize(book: LimitOrderBook, side: u32, rank: f64): f64 {
  const level = levelAt(book, side, rank);
  return level ? level.size / book.sizeScale : 0;
}

export function levelCount(book: LimitOrderBook, side: u32, rank: f64): i32 {
  const level = levelAt(book, side, rank);
  return level ? level.count : 0;
}

export function depth(book: LimitOrderBook, side: u32, ranks: f64): f64 {
  const ladder = book.ladderOf(side);
  const end = min(i32(ranks), ladder.length);
  let total: f64 = 0;
  for (let rank = 0; rank < end; rank++) total += ladder.at(rank).size / book.sizeScale;
  return total;
}

export function orderSize(book: LimitOrderBook, side: u32, rank: f64, position: f64): f64 {
  const order = orderAt(book, side, rank, position);
  return order ? order.size / book.sizeScale : 0;
}

export function orderJoinedAt(book: LimitOrderBook, side: u32, rank: f64, position: f64): f64 {
  const order = orderAt(book, side, rank, position);
  return order ? order.joinedAt : NaN;
}

export function orderNumber(book: LimitOrderBook, side: u32, rank: f64, position: f64): f64 {
  const order = orderAt(book, side, rank, position);
  return order ? f64(order.number) : NaN;
}
