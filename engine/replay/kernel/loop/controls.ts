// The one replayer of an instance, as the guest sees it.
import { INBOX_HEAD } from "../../guest/layout.js";
import { LimitOrderBook } from "../book/book.js";
import { make } from "../host/heap.js";
import { NEVER, SECOND } from "../host/record.js";
import { BookCondition } from "./book-condition.js";
import { Inbox, RelatedBook } from "./related-book.js";
import { replayer } from "./replayer.js";
import { sampler } from "./row-sampler.js";
import { SpreadGuard } from "./spread-guard.js";
import { TraceWriter } from "./trace-writer.js";

/** However short `maxGap` is, no shorter a lull than this is taken for a closed market. */
const SHORTEST_CLOSURE: i64 = 600 * SECOND;

export function createReplayer(
  book: LimitOrderBook,
  records: usize,
  output: usize,
  stride: i32,
  period: f64,
  maxGap: f64,
  maxSpreadBps: f64,
): void {
  sampler.related = null;
  sampler.output = output;
  sampler.stride = stride;
  sampler.period = i64(period);
  sampler.maxGap = i64(maxGap);
  sampler.closedAfter = max(sampler.maxGap, SHORTEST_CLOSURE);
  sampler.judge = make<BookCondition>();
  sampler.judge.guard = SpreadGuard.create(maxSpreadBps);
  sampler.judge.frozenAfter = period > 0 ? sampler.closedAfter : NEVER;
  replayer.book = book;
  replayer.records = records;
}

export function addRelated(book: LimitOrderBook, index: i32, inbox: usize, delay: f64): void {
  const related = make<RelatedBook>();
  related.index = index;
  related.book = book;
  related.inbox = changetype<Inbox>(inbox);
  related.records = inbox + INBOX_HEAD * sizeof<i32>();
  related.delay = i64(delay);
  related.maxGap = sampler.maxGap;
  related.judge = make<BookCondition>();
  related.judge.guard = SpreadGuard.create(sampler.judge.guard.isOff ? Infinity : 0);
  related.judge.frozenAfter = NEVER;
  related.next = sampler.related;
  sampler.related = related;
}

let traceWriter: TraceWriter | null = null;

export function restartAt(origin: i64, trace: usize): void {
  if (trace && !traceWriter) traceWriter = TraceWriter.create(replayer.book, sampler, trace);
  sampler.trace = trace ? traceWriter : null;
  replayer.restart(origin);
}

export function traceStep(calls: i32): void {
  changetype<TraceWriter>(sampler.trace).addStep(calls);
}

export function traceEvent(): void {
  changetype<TraceWriter>(sampler.trace).addEvent();
}

/** Comes before each `replay` and `finish`. */
export function prepare(base: i32, origin: i64, elapsed: f64, limit: i64): void {
  sampler.base = base;
  sampler.rows = sampler.ticks = 0;
  sampler.origin = origin;
  sampler.elapsed = elapsed;
  const trace = sampler.trace;
  if (trace) trace.empty();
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
  return sampler.rows;
}

export function ticks(): i32 {
  return sampler.ticks;
}

export function reached(): i64 {
  return sampler.reached;
}

export function haltedAt(): i64 {
  return replayer.haltedAt;
}

export function validEvents(): f64 {
  return f64(sampler.validEvents);
}

export function backwardRecords(): f64 {
  return f64(replayer.backwards);
}

export function partialRecords(): f64 {
  return f64(replayer.partial);
}
