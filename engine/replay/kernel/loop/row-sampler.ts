import {
  BATCH_RECORDS,
  FROZEN,
  HALTED,
  ONE_SIDED,
  ROW_MID,
  ROW_TIME,
  SAMPLER,
  SILENT,
  SOUND,
  TICK_CONDITION,
  TICK_MID,
  TICK_ROWS,
  TICK_TIME,
  TICKS_PER_RECORD,
  WANTS_BOOKS,
} from "../../guest/layout.js";
import { LimitOrderBook } from "../book/book.js";
import { createFeatures, onBook, onBookThenValues, values } from "../host/imports.js";
import { BookCondition } from "./book-condition.js";
import { OutputClock } from "./output-clock.js";
import { RelatedBook } from "./related-book.js";
import { TraceWriter } from "./trace-writer.js";

/** In place of the hooks that features have, while they belong to a book that has since been cleared. */
const STALE = -1;

/** Decides when a row is due, and writes rows and ticks. Its times are UTC nanoseconds. */
@unmanaged
export class RowSampler extends OutputClock {
  output: usize;
  stride: i32;
  /** 0 for a row per complete event. */
  period: i64;
  maxGap: i64;
  /** A silence longer than this was a closed market. */
  closedAfter: i64;
  judge: BookCondition;
  /** The first of a list. */
  related: RelatedBook | null;
  trace: TraceWriter | null;
  /** The first cell of the output half in use. */
  base: i32;
  rows: i32;
  ticks: i32;
  /** The time of the next row on the clock. */
  nextRow: i64;
  /** The time of the latest complete event, or -1; and the mid that it left. */
  reached: i64;
  private mid: f64;
  private condition: i32;
  /** Until this time, a book with these best prices is sound. */
  private calmUntil: i64;
  private bid: f64;
  private ask: f64;
  /** Of the latest complete event or clear. */
  private heardAt: i64;
  validEvents: i64;
  /** The `WANTS_` bits. Only `readyHooks` is sure to have them. */
  hooks: i32;

  restart(origin: i64): void {
    this.nextRow = this.period > 0 ? 0 : i64.MAX_VALUE;
    this.skipRowsBefore(origin);
    this.reached = -1;
    this.heardAt = i64.MAX_VALUE;
    this.mid = NaN;
    this.condition = -1;
    this.calmUntil = 0;
    this.judge.reset();
    for (let related = this.related; related;) {
      related.restart();
      related = related.next;
    }
    this.validEvents = 0;
    this.hooks = STALE;
  }

  /** Brings every related book up to a time. False if the host must first supply records. */
  catchUp(time: i64): bool {
    for (let related = this.related; related;) {
      if (!related.catchUp(time, this)) return false;
      related = related.next;
    }
    return true;
  }

  /** Which hooks to call. It makes the features first, if the book is new to them. */
  @inline readyHooks(): i32 {
    if (this.hooks === STALE) this.hooks = createFeatures();
    return this.hooks;
  }

  /** Whether a whole batch is sure to fit. */
  hasRoom(): bool {
    return max(this.rows, this.ticks) + TICKS_PER_RECORD * BATCH_RECORDS <= this.stride && !this.traceIsFull;
  }

  private get traceIsFull(): bool {
    const trace = this.trace;
    return trace ? !trace.hasRoom() : false;
  }

  /** Takes the clock's rows before a time, from a book that is between events. False if the output filled first. */
  takeRowsBefore(time: i64): bool {
    while (this.nextRow < time && this.condition === SOUND && this.nextRow - this.reached <= this.maxGap) {
      if (this.rows === this.stride || this.traceIsFull || !this.catchUp(this.nextRow)) return false;
      this.show(this.nextRow);
      values(this.openRow(this.nextRow));
      this.nextRow += this.period;
    }
    this.skipRowsBefore(time);
    return true;
  }

  /** Before this time, no row is due and nothing but new best prices can change the book's condition. */
  @inline get routineUntil(): i64 {
    return this.related ? 0 : min(this.calmUntil, this.nextRow);
  }

  /** Whether the best prices are those of the last complete event, as they are after most. */
  @inline hasSeenQuotes(book: LimitOrderBook): bool {
    const bid = reinterpret<i64>(book.bestBid) ^ reinterpret<i64>(this.bid);
    return (bid | (reinterpret<i64>(book.bestAsk) ^ reinterpret<i64>(this.ask))) === 0;
  }

  /** An event has completed: tells the features, and takes its row if rows follow events. */
  complete(book: LimitOrderBook, time: i64): void {
    // A row that was not taken before this event began can never be: the book now holds its future.
    this.skipRowsBefore(time);
    this.reached = time;
    const calm = time < this.calmUntil && !book.halted && this.hasSeenQuotes(book);
    if (!calm && !this.restate(book, time)) return;
    this.readyHooks();
    this.completeCalmly(time);
  }

  /** What is left of `complete` once the book is known to have a mid. */
  @inline completeCalmly(time: i64): void {
    this.reached = this.heardAt = time;
    this.validEvents++;
    if (this.period === 0) onBookThenValues(this.openRow(time));
    else if (this.hooks & WANTS_BOOKS) onBook();
  }

  /** A repair has changed the book between events. */
  afterRepair(book: LimitOrderBook, time: i64): void {
    // A silence that is long enough to count is ticked from its start, and ticks must stay in order.
    if (time - this.heardAt > this.maxGap) return;
    this.show(time);
    if (this.restate(book, time) && this.readyHooks() & WANTS_BOOKS) onBook();
  }

  markClear(time: i64): void {
    this.hear(time);
    this.hooks = STALE;
    this.calmUntil = 0;
    this.judge.afterClear(time);
    this.tick(time, Infinity, ONE_SIDED);
  }

  /** Ticks if the mid or the condition has changed. True if the book has a mid. */
  private restate(book: LimitOrderBook, time: i64): bool {
    this.hear(time);
    const condition = this.judge.of(book, time);
    this.bid = book.bestBid;
    this.ask = book.bestAsk;
    this.calmUntil = condition === SOUND ? min(this.judge.nextLook, time + this.maxGap) : 0;
    if (condition > FROZEN) {
      if (condition !== this.condition) this.tick(time, condition === HALTED ? Infinity : NaN, condition);
      return false;
    }
    const mid = (book.bestBid + book.bestAsk) * 0.5;
    if (mid !== this.mid || condition !== this.condition) this.tick(time, mid, condition);
    return true;
  }

  @inline private hear(time: i64): void {
    if (time - this.heardAt > this.maxGap) this.markSilence(time);
    this.heardAt = time;
  }

  /** The book that a closed market left standing gives no target. */
  private markSilence(end: i64): void {
    if (this.condition === HALTED) return;
    if (end - this.heardAt > this.closedAfter) this.tick(this.heardAt + 1, NaN, SILENT);
    else this.tick(this.heardAt + this.maxGap, this.mid, SILENT);
  }

  @inline private skipRowsBefore(time: i64): void {
    if (this.nextRow < time) this.nextRow += ((time - this.nextRow - 1) / this.period + 1) * this.period;
  }

  /** Returns the row's first cell. */
  @inline private openRow(time: i64): i32 {
    const at = this.base + this.rows++;
    this.write(at, ROW_TIME, f64(time - this.origin));
    this.write(at, ROW_MID, this.mid);
    return at;
  }

  private tick(time: i64, mid: f64, condition: i32): void {
    this.mid = mid === Infinity ? NaN : mid;
    this.condition = condition;
    const at = this.base + this.ticks++;
    this.write(at, TICK_TIME, f64(time - this.origin));
    this.write(at, TICK_MID, mid);
    this.write(at, TICK_ROWS, this.rows);
    this.write(at, TICK_CONDITION, condition);
  }

  @inline private write(at: i32, column: i32, value: f64): void {
    store<f64>(this.output + (at + column * this.stride) * sizeof<f64>(), value);
  }
}

export const sampler = changetype<RowSampler>(SAMPLER);
