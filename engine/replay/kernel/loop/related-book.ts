import { CLEAR, F_LAST, F_SNAPSHOT, RECORD_WORDS } from "../../../data/records/record.js";
import { FROZEN, ONE_SIDED, WANTS_BOOKS, WANTS_EVENTS } from "../../guest/layout.js";
import { LimitOrderBook } from "../book/book.js";
import { createRelated, onRelatedBook, onRelatedEvent } from "../host/imports.js";
import { MarketRecord } from "../host/record.js";
import { BookCondition } from "./book-condition.js";
import { event, loadEvent } from "./event.js";
import { OutputClock } from "./output-clock.js";

const STALE = -1;

/** The words at the start of a related book's inbox: see `guest/layout.ts`. */
@unmanaged
export class Inbox {
  from: i32;
  to: i32;
  dry: i32;
  ready: i32;
}

/**
 * Another book, replayed only as far as the main one has come, less a delay. Its features live on the main
 * book's clock: an event happens for them when its news arrives.
 */
@unmanaged
export class RelatedBook {
  next: RelatedBook | null;
  index: i32;
  book: LimitOrderBook;
  judge: BookCondition;
  inbox: Inbox;
  records: usize;
  delay: i64;
  maxGap: i64;
  /** Of its latest record, on its own clock. */
  private time: i64;
  private condition: i32;
  private hooks: i32;

  restart(): void {
    this.book.reset();
    this.judge.reset();
    this.time = 0;
    this.condition = ONE_SIDED;
    this.hooks = STALE;
  }

  /** Replays every event whose news has arrived by `now`. False if the host must first supply more records. */
  catchUp(now: i64, clock: OutputClock): bool {
    const inbox = this.inbox;
    const seen = now - this.delay;
    while (inbox.from < inbox.to) {
      let end = inbox.from;
      let completeAt = this.time;
      for (let over = false; !over && end < inbox.to; end += RECORD_WORDS) {
        const record = this.recordAt(end);
        completeAt = max(completeAt, record.tsRecv);
        over = (record.flags & (F_LAST | F_SNAPSHOT)) !== 0 || record.action === CLEAR;
      }
      if (completeAt > seen) break;
      // The main book may be in the middle of an event.
      const mainCompleteTime = event.completeTime;
      event.completeTime = clock.secondsOf(completeAt + this.delay);
      for (; inbox.from < end; inbox.from += RECORD_WORDS) this.apply(this.recordAt(inbox.from), clock);
      event.completeTime = mainCompleteTime;
    }
    inbox.ready = i32(this.condition <= FROZEN && seen - this.time <= this.maxGap);
    return inbox.from < inbox.to || inbox.dry !== 0;
  }

  private recordAt(at: i32): MarketRecord {
    return changetype<MarketRecord>(this.records + at * sizeof<i32>());
  }

  private apply(record: MarketRecord, clock: OutputClock): void {
    const book = this.book;
    this.time = max(this.time, record.tsRecv);
    const seconds = clock.show(this.time + this.delay);
    const isFlow = (record.flags & F_SNAPSHOT) === 0 && record.action !== CLEAR;
    if (isFlow && this.readyHooks() & WANTS_EVENTS && loadEvent(book, record)) onRelatedEvent(this.index);
    const clears = book.clears;
    book.apply(record, seconds);
    if (book.clears !== clears) {
      this.hooks = STALE;
      this.judge.afterClear(this.time);
    }
    this.condition = record.flags & F_LAST ? this.judge.of(book, this.time) : ONE_SIDED;
    if (this.condition <= FROZEN && this.readyHooks() & WANTS_BOOKS) onRelatedBook(this.index);
  }

  private readyHooks(): i32 {
    if (this.hooks === STALE) this.hooks = createRelated(this.index);
    return this.hooks;
  }
}
