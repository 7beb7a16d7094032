import { CLEAR, F_LAST, F_SNAPSHOT, KIND_CONTINUES, RECORD_WORDS } from "../../../data/records/record.js";
import { BATCH_RECORDS, CURSOR, RECORD_AT, REPLAYER, WANTS_EVENTS } from "../../guest/layout.js";
import { isRoutine, LimitOrderBook } from "../book/book.js";
import { onEvent } from "../host/imports.js";
import { MarketRecord } from "../host/record.js";
import { event, loadEvent } from "./event.js";
import { sampler } from "./row-sampler.js";

function pointAt(record: i32): void {
  store<i32>(CURSOR + RECORD_AT * sizeof<i32>(), record);
}

/**
 * The hot loop. Here and in the book, an `if` inside an `if` stands where `&&` would compile to two more jumps.
 * Records are named by their word offsets, and times are UTC nanoseconds.
 */
@unmanaged
export class Replayer {
  book: LimitOrderBook;
  records: usize;
  /** The first time that cannot be replayed. */
  limit: i64;
  /** The time at or after `limit` that ended the last call, or -1. */
  haltedAt: i64;
  /** The latest record's time. It never decreases: a record stamped earlier counts as `backwards`. */
  private time: i64;
  backwards: i64;
  /** How many records were only a part of their input record. */
  partial: i64;
  private midEvent: bool;
  private inSnapshot: bool;
  /** The latest snapshot record had `F_LAST`. */
  private flagged: bool;

  restart(origin: i64): void {
    this.time = origin;
    this.backwards = this.partial = 0;
    this.midEvent = this.inSnapshot = this.flagged = false;
    this.book.reset();
    sampler.restart(origin);
  }

  /** Returns the first record left, which is `to` unless the output filled or a time passed the limit. */
  replay(from: i32, to: i32): i32 {
    for (let at = from; at < to;) {
      if (!sampler.hasRoom()) return at;
      const batchEnd = min(to, at + BATCH_RECORDS * RECORD_WORDS);
      while (at < batchEnd) {
        at = this.inSnapshot ? this.replaySnapshot(at, batchEnd) : this.replayRoutine(at, batchEnd, to);
        if (at === batchEnd) break;
        if (!this.replayOne(at, to)) return at;
        at += RECORD_WORDS;
      }
    }
    return to;
  }

  finish(): void {
    if (this.inSnapshot && this.flagged) this.closeSnapshot();
    if (!this.midEvent) sampler.takeRowsBefore(sampler.reached + 1);
  }

  /** No record at or before `time` will come, so the rows up to it can be taken. False if the output filled first. */
  pass(time: i64): bool {
    if (this.inSnapshot && this.flagged) this.closeSnapshot();
    if (this.midEvent) return true;
    if (this.book.repairs.due <= time && !this.repair()) return false;
    return sampler.takeRowsBefore(time + 1);
  }

  /** Makes the repair that fell due since the last event. False if the output filled first. */
  private repair(): bool {
    const time = max(this.book.repairs.due, this.time);
    if (!sampler.takeRowsBefore(time) || !sampler.hasRoom() || !sampler.catchUp(time)) return false;
    this.book.repairs.mend();
    sampler.afterRepair(this.book, time);
    return true;
  }

  /**
   * A short cut through `replayOne`, for the run of records before which nothing is due, in a book that is calm.
   * Returns the first record that it left.
   */
  private replayRoutine(from: i32, to: i32, end: i32): i32 {
    const book = this.book;
    const until = min(min(this.limit, sampler.routineUntil), book.routineUntil);
    for (let at = from; at < to; at += RECORD_WORDS) {
      const record = this.recordAt(at);
      const time = record.tsRecv;
      if (time >= until) return at;
      if (time < this.time) return at;
      if (!isRoutine(record)) return at;
      const last = record.flags & F_LAST;
      if (!last) if (sampler.period > 0 && !this.midEvent) return at;

      pointAt(at);
      const seconds = this.enter(record, time);
      if (sampler.hooks & WANTS_EVENTS) this.announce(at, end, seconds);
      book.act(record, seconds);
      this.midEvent = book.midEvent = !last;
      if (!last) continue;
      if (!sampler.hasSeenQuotes(book)) {
        book.endEvent(time);
        sampler.complete(book, time);
        return at + RECORD_WORDS;
      }
      sampler.completeCalmly(time);
    }
    return to;
  }

  /** Another short cut, for a snapshot's orders that are like the one before them. */
  private replaySnapshot(from: i32, to: i32): i32 {
    const book = this.book;
    if (sampler.related || this.flagged) return from;
    for (let at = from; at < to; at += RECORD_WORDS) {
      const record = this.recordAt(at);
      if (record.tsRecv !== this.time) return at;
      if (!book.extendSnapshot(record)) return at;
      pointAt(at);
    }
    return to;
  }

  /** False if the replay must pause before this record. */
  private replayOne(at: i32, end: i32): bool {
    const book = this.book;
    const record = this.recordAt(at);
    const time = max(record.tsRecv, this.time);
    const last = (record.flags & F_LAST) !== 0;
    if (time >= this.limit) return this.halt(time);
    if (this.inSnapshot) {
      if ((record.flags & F_SNAPSHOT) === 0 || !book.continuesSnapshot(record.tsRecv)) this.closeSnapshot();
    }
    pointAt(at);

    if (!this.midEvent) {
      if (book.repairs.due < time && !this.repair()) return false;
      // A row must see nothing of an event that is incomplete at its time, so rows go first.
      if (sampler.period > 0) {
        const completeAt = last ? time : this.endOfEvent(at, end);
        if (completeAt >= this.limit) return this.halt(completeAt);
        if (sampler.nextRow < completeAt && !sampler.takeRowsBefore(completeAt)) return false;
      }
    }
    if (sampler.related) if (!sampler.catchUp(time)) return false;

    this.backwards += i64(record.tsRecv < time);
    const seconds = this.enter(record, time);
    const isFlow = (record.flags & F_SNAPSHOT) === 0 && record.action !== CLEAR;
    if (isFlow) if (sampler.readyHooks() & WANTS_EVENTS) this.announce(at, end, seconds);
    const clears = book.clears;
    book.apply(record, seconds);
    if (book.clears !== clears) sampler.markClear(time);
    this.inSnapshot = (record.flags & F_SNAPSHOT) !== 0;
    this.flagged = last;
    this.midEvent = isFlow ? !last : this.inSnapshot;
    if (!this.midEvent) sampler.complete(book, time);
    return true;
  }

  /** Moves the clock to a record, and returns the seconds that features are told. */
  @inline private enter(record: MarketRecord, time: i64): f64 {
    this.partial += record.kind & KIND_CONTINUES;
    this.time = time;
    return sampler.show(time);
  }

  /** Shows a record to the features, before the book has it. */
  private announce(at: i32, end: i32, seconds: f64): void {
    const record = this.recordAt(at);
    if (record.flags & F_LAST) event.completeTime = seconds;
    else if (!this.midEvent || seconds > event.completeTime)
      event.completeTime = sampler.secondsOf(this.endOfEvent(at, end));
    if (!loadEvent(this.book, record)) return;
    if (sampler.hooks & (1 << event.action)) onEvent();
    // The book is about to change, so what was looked up is no longer so.
    event.known = 0;
  }

  @inline private recordAt(at: i32): MarketRecord {
    return changetype<MarketRecord>(this.records + at * sizeof<i32>());
  }

  /** When the event that starts here is over. The host ends a span on a whole event wherever it can. */
  private endOfEvent(from: i32, end: i32): i64 {
    let time = this.time;
    for (let at = from; at < end; at += RECORD_WORDS) {
      const record = this.recordAt(at);
      time = max(time, record.tsRecv);
      if (record.flags & (F_LAST | F_SNAPSHOT) || record.action === CLEAR) break;
    }
    return time;
  }

  /** A snapshot is one event, whatever its flags say. Some lack the closing one. */
  private closeSnapshot(): void {
    this.inSnapshot = this.midEvent = false;
    sampler.show(this.time);
    sampler.complete(this.book, this.time);
  }

  private halt(time: i64): bool {
    this.haltedAt = time;
    return false;
  }
}

export const replayer = changetype<Replayer>(REPLAYER);
