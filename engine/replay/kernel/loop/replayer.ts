import { CLEAR, F_LAST, F_SNAPSHOT, KIND_CONTINUES, RECORD_WORDS } from "../../../data/records/record.js";
import { BATCH_RECORDS, CLOCK, CURSOR, RECORD_AT, WANTS_EVENTS } from "../../guest/layout.js";
import { LimitOrderBook } from "../book/book.js";
import { onEvent } from "../host/imports.js";
import { MarketRecord } from "../host/record.js";
import { event, loadEvent } from "./event.js";
import { RowSampler } from "./row-sampler.js";

/** The hot loop. Records are named by their word offsets, and times are UTC nanoseconds. */
@unmanaged
export class Replayer {
  book: LimitOrderBook;
  writer: RowSampler;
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
    this.writer.restart(origin);
  }

  /** Returns the first record left, which is `to` unless the output filled or a time passed the limit. */
  replay(from: i32, to: i32): i32 {
    for (let at = from; at < to;) {
      if (!this.writer.hasRoom()) return at;
      const batchEnd = min(to, at + BATCH_RECORDS * RECORD_WORDS);
      at = this.replayBatch(at, batchEnd, to);
      if (at < batchEnd) return at;
    }
    return to;
  }

  finish(): void {
    if (this.inSnapshot && this.flagged) this.closeSnapshot();
    if (!this.midEvent) this.writer.takeRowsBefore(this.writer.reached + 1);
  }

  /** No record at or before `time` will come, so the rows up to it can be taken. False if the output filled first. */
  pass(time: i64): bool {
    if (this.inSnapshot && this.flagged) this.closeSnapshot();
    if (this.midEvent) return true;
    if (this.book.repairs.due <= time && !this.repair()) return false;
    return this.writer.takeRowsBefore(time + 1);
  }

  /** Makes the repair that fell due since the last event. False if the output filled first. */
  private repair(): bool {
    const time = max(this.book.repairs.due, this.time);
    if (!this.writer.takeRowsBefore(time) || !this.writer.hasRoom() || !this.writer.catchUp(time))
      return false;
    this.book.repairs.mend();
    this.writer.afterRepair(this.book, time);
    return true;
  }

  private replayBatch(from: i32, to: i32, end: i32): i32 {
    const book = this.book;
    const writer = this.writer;
    const repairs = book.repairs;
    const hasRelated = writer.related !== null;
    for (let at = from; at < to; at += RECORD_WORDS) {
      const record = this.recordAt(at);
      const time = max(record.tsRecv, this.time);
      const last = (record.flags & F_LAST) !== 0;
      const snapshot = (record.flags & F_SNAPSHOT) !== 0;
      if (time >= this.limit) return this.halt(at, time);
      if (this.inSnapshot && (!snapshot || !book.continuesSnapshot(record.tsRecv))) this.closeSnapshot();
      store<i32>(CURSOR + RECORD_AT * sizeof<i32>(), at);

      if (repairs.due < time && !this.midEvent && !this.repair()) return at;

      // A row must see nothing of an event that is incomplete at its time, so rows go first.
      if (writer.period > 0 && !this.midEvent) {
        const completeAt = last ? time : this.endOfEvent(at, end);
        if (completeAt >= this.limit) return this.halt(at, completeAt);
        if (writer.nextRow < completeAt && !writer.takeRowsBefore(completeAt)) return at;
      }

      if (hasRelated && !writer.catchUp(time)) return at;

      if (record.tsRecv < time) this.backwards++;
      if (record.kind & KIND_CONTINUES) this.partial++;
      this.time = time;
      const seconds = writer.secondsOf(time);
      store<f64>(CLOCK, seconds);
      if (snapshot || record.action === CLEAR) {
        this.applyState(record, seconds);
        continue;
      }
      if (writer.readyHooks() & WANTS_EVENTS) {
        if (last) event.completeTime = seconds;
        else if (!this.midEvent || seconds > event.completeTime)
          event.completeTime = writer.secondsOf(this.endOfEvent(at, end));
        if (loadEvent(book, record)) onEvent();
      }
      book.apply(record, seconds);
      this.midEvent = !last;
      if (last) writer.complete(book, time);
    }
    return to;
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

  /** Applies a clear or a snapshot record. Neither is order flow. */
  private applyState(record: MarketRecord, seconds: f64): void {
    const clears = this.book.clears;
    this.book.apply(record, seconds);
    if (this.book.clears !== clears) this.writer.markClear(this.time);
    this.inSnapshot = this.midEvent = (record.flags & F_SNAPSHOT) !== 0;
    this.flagged = (record.flags & F_LAST) !== 0;
    if (!this.inSnapshot) this.writer.complete(this.book, this.time);
  }

  /** A snapshot is one event, whatever its flags say. Some lack the closing one. */
  private closeSnapshot(): void {
    this.inSnapshot = this.midEvent = false;
    store<f64>(CLOCK, this.writer.secondsOf(this.time));
    this.writer.complete(this.book, this.time);
  }

  private halt(at: i32, time: i64): i32 {
    this.haltedAt = time;
    return at;
  }
}
