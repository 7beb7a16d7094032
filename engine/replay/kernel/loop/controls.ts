// The one replayer of an instance, as the guest sees it.
import { INBOX_HEAD } from "../../guest/layout.js";
import { LimitOrderBook } from "../book/book.js";
import { make } from "../host/heap.js";
import { NEVER, SECOND } from "../host/record.js";
import { BookCondition } from "./book-condition.js";
import { Inbox, RelatedBook } from "./related-book.js";
import { Replayer } from "./replayer.js";
import { RowSampler } from "./row-sampler.js";
import { SpreadGuard } from "./spread-guard.js";

/** However short `maxGap` is, no shorter a lull than this is taken for a closed market. */
const SHORTEST_CLOSURE: i64 = 600 * SECOND;

let replayer: Replayer = changetype<Replayer>(0);

export function createReplayer(
  book: LimitOrderBook,
  records: usize,
  output: usize,
  stride: i32,
  period: f64,
  maxGap: f64,
  maxSpreadBps: f64,
): void {
  const writer = make<RowSampler>();
  writer.output = output;
  writer.stride = stride;
  writer.period = i64(period);
  writer.maxGap = i64(maxGap);
  writer.closedAfter = max(writer.maxGap, SHORTEST_CLOSURE);
  writer.judge = make<BookCondition>();
  writer.judge.guard = SpreadGuard.create(maxSpreadBps);
  writer.judge.frozenAfter = period > 0 ? writer.closedAfter : NEVER;
  replayer = make<Replayer>();
  replayer.book = book;
  replayer.writer = writer;
  replayer.records = records;
}

export function addRelated(book: LimitOrderBook, index: i32, inbox: usize, delay: f64): void {
  const related = make<RelatedBook>();
  related.index = index;
  related.book = book;
  related.inbox = changetype<Inbox>(inbox);
  related.records = inbox + INBOX_HEAD * sizeof<i32>();
  related.delay = i64(delay);
  related.maxGap = replayer.writer.maxGap;
  related.judge = make<BookCondition>();
  related.judge.guard = SpreadGuard.create(replayer.writer.judge.guard.isOff ? Infinity : 0);
  related.judge.frozenAfter = NEVER;
  related.next = replayer.writer.related;
  replayer.writer.related = related;
}

export function restartAt(origin: i64): void {
  replayer.restart(origin);
}

/** Comes before each `replay` and `finish`. */
export function prepare(base: i32, origin: i64, elapsed: f64, limit: i64): void {
  const writer = replayer.writer;
  writer.base = base;
  writer.rows = writer.ticks = 0;
  writer.origin = origin;
  writer.elapsed = elapsed;
  replayer.limit = limit;
  replayer.haltedAt = -1;
}

export function replayRecords(from: i32, to: i32): i32 {
  return replayer.replay(from, to);
}

export function passTime(time: i64): bool {
  return replayer.pass(time);
}

export function finishStream(): void {
  replayer.finish();
}

export function rows(): i32 {
  return replayer.writer.rows;
}

export function ticks(): i32 {
  return replayer.writer.ticks;
}

export function reached(): i64 {
  return replayer.writer.reached;
}

export function haltedAt(): i64 {
  return replayer.haltedAt;
}

export function validEvents(): f64 {
  return f64(replayer.writer.validEvents);
}

export function backwardRecords(): f64 {
  return f64(replayer.backwards);
}

export function partialRecords(): f64 {
  return f64(replayer.partial);
}
