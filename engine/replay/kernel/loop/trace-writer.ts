import { DEEP_CELL, MIRROR_COUNTS, MIRROR_LENGTH, MIRROR_SIZES } from "../../book/layout.js";
import { KNOWS_LEVEL, KNOWS_ORDER } from "../../guest/layout.js";
import {
  CELLS,
  CHANGES,
  EVENT_COUNTS,
  EVENT_WORDS,
  EVENTS,
  JOIN_TIMES,
  SECTION_BYTES,
  STEP_JUMPS,
  STEP_TIMES,
  STEPS,
  TRACE_HEAD_BYTES,
  VALUES,
} from "../../guest/trace-layout.js";
import { LimitOrderBook } from "../book/book.js";
import { allocate, make } from "../host/heap.js";
import { event, lookUp } from "./event.js";
import { OutputClock } from "./output-clock.js";

const CELL_BYTES = 8;
const SLOT_BITS = 13;

// A call ends once a section holds this many entries. What is left is enough for a batch of records at their
// worst, and keeps every index within 16 bits.
const MAX_VALUES = 20_000;
const MAX_STEPS = 80_000;
const MAX_CHANGES = 200_000;

/** The mirror is compared this many cells at a time, which divides its length. */
const RUN = 5;

function runsDiffer(a: usize, b: usize): bool {
  const first = (load<i64>(a) ^ load<i64>(b)) | (load<i64>(a, 8) ^ load<i64>(b, 8));
  const next = (load<i64>(a, 16) ^ load<i64>(b, 16)) | (load<i64>(a, 24) ^ load<i64>(b, 24));
  return (first | next | (load<i64>(a, 32) ^ load<i64>(b, 32))) !== 0;
}

/** Writes down what features are shown: see `guest/trace-layout.ts`. */
@unmanaged
export class TraceWriter {
  private book: LimitOrderBook;
  private clock: OutputClock;
  private trace: usize;
  /** The mirror as the trace has left it. */
  private shown: usize;
  /** By a value's hash, where it was last put. A value that is forgotten is only put there twice. */
  private slots: usize;
  /** The time of the last step, and how many events have followed it. */
  private steppedAt: i64;
  private events: i32;

  static create(book: LimitOrderBook, clock: OutputClock, trace: usize): TraceWriter {
    const writer = make<TraceWriter>();
    writer.book = book;
    writer.clock = clock;
    writer.trace = trace;
    writer.shown = allocate(MIRROR_LENGTH * CELL_BYTES);
    writer.slots = allocate(sizeof<u16>() << SLOT_BITS);
    return writer;
  }

  /** Each trace stands alone, so the first step sets every cell: none ever holds these bits. */
  empty(): void {
    this.events = 0;
    this.steppedAt = this.clock.origin;
    memory.fill(this.trace, 0, TRACE_HEAD_BYTES);
    memory.fill(this.shown, 0xff, MIRROR_LENGTH * CELL_BYTES);
    this.put<f64>(VALUES, this.clock.elapsed);
  }

  hasRoom(): bool {
    const hasValues = this.count<f64>(VALUES) < MAX_VALUES;
    return hasValues && this.count<i32>(STEP_TIMES) < MAX_STEPS && this.count<u16>(CHANGES) < MAX_CHANGES;
  }

  addStep(calls: i32): void {
    this.putStep(calls, this.putChanges());
  }

  addEvent(): void {
    const clock = this.clock;
    // A feature can read the book in the middle of an event too, through an input.
    const changes = this.putChanges();
    if (changes > 0 || this.mustJump) this.putStep(0, changes);
    lookUp(this.book, KNOWS_LEVEL | KNOWS_ORDER);
    const isComplete = event.completeTime === clock.secondsOf(clock.now);
    this.putShort(EVENTS, event.action | ((event.sign + 1) << 8));
    this.putShort(EVENTS, isComplete ? 0 : this.indexOf(event.completeTime));
    this.putShort(EVENTS, this.indexOf(event.price));
    this.putShort(EVENTS, this.indexOf(event.size));
    this.putShort(EVENTS, this.indexOf(event.level));
    this.putShort(EVENTS, this.indexOf(event.previousPrice));
    this.putShort(EVENTS, this.indexOf(event.previousSize));
    this.put<i32>(EVENT_WORDS, i32(clock.now - this.steppedAt));
    this.put<i32>(EVENT_WORDS, isNaN(event.orderNumber) ? -1 : i32(event.orderNumber));
    this.put<f64>(JOIN_TIMES, event.joinedAt);
    this.events++;
  }

  @inline private get mustJump(): bool {
    return u64(this.clock.now - this.steppedAt) > u64(i32.MAX_VALUE);
  }

  private putStep(calls: i32, changes: i32): void {
    const now = this.clock.now;
    const jumps = this.mustJump;
    this.putShort(STEPS, calls | (jumps ? STEP_JUMPS : 0) | (changes << 8));
    this.put<i32>(STEP_TIMES, jumps ? this.indexOf(f64(now - this.clock.origin)) : i32(now - this.steppedAt));
    this.putShort(EVENT_COUNTS, this.events);
    this.steppedAt = now;
    this.events = 0;
  }

  /** Returns how many cells have changed since the last step. */
  private putChanges(): i32 {
    const mirror = this.book.mirror;
    const shown = this.shown;
    const before = this.count<u8>(CELLS);
    for (let first = 0; first < MIRROR_LENGTH; first += RUN) {
      if (!runsDiffer(mirror + first * CELL_BYTES, shown + first * CELL_BYTES)) continue;
      for (let cell = first; cell < first + RUN; cell++) {
        const bits = load<i64>(mirror + cell * CELL_BYTES);
        if (bits === load<i64>(shown + cell * CELL_BYTES)) continue;
        store<i64>(shown + cell * CELL_BYTES, bits);
        if (cell === MIRROR_SIZES + DEEP_CELL || cell === MIRROR_COUNTS + DEEP_CELL) continue;
        this.put<u8>(CELLS, u8(cell));
        this.putShort(CHANGES, this.indexOf(reinterpret<f64>(bits)));
      }
    }
    return this.count<u8>(CELLS) - before;
  }

  /** Never 0. */
  private indexOf(value: f64): i32 {
    const bits = reinterpret<i64>(value);
    const hash = i32(((bits ^ (bits >>> 32)) * 0x9e3779b97f4a7c15) >>> (64 - SLOT_BITS));
    const slot = this.slots + hash * sizeof<u16>();
    const count = this.count<f64>(VALUES);
    const last = i32(load<u16>(slot));
    if (u32(last - 1) < u32(count - 1))
      if (load<i64>(this.startOf(VALUES) + last * CELL_BYTES) === bits) return last;
    store<u16>(slot, count);
    this.put<f64>(VALUES, value);
    return count;
  }

  @inline private startOf(section: i32): usize {
    return this.trace + TRACE_HEAD_BYTES + section * SECTION_BYTES;
  }

  @inline private count<T>(section: i32): i32 {
    return load<u32>(this.trace + section * sizeof<u32>()) / sizeof<T>();
  }

  @inline private putShort(section: i32, value: i32): void {
    this.put<u16>(section, u16(value));
  }

  @inline private put<T>(section: i32, value: T): void {
    const bytes = load<u32>(this.trace + section * sizeof<u32>());
    store<T>(this.startOf(section) + bytes, value);
    store<u32>(this.trace + section * sizeof<u32>(), bytes + sizeof<T>());
  }
}
