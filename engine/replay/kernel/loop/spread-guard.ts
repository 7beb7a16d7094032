import { PRICE_SCALE } from "../../../data/records/record.js";
import { allocate, make } from "../host/heap.js";
import { SECOND } from "../host/record.js";

/**
 * By default a spread is too wide at this many times its recent lowest decile, and this share of the mid. A median
 * would take its measure from the hours before the open.
 */
const MULTIPLE: f64 = 8;
const FLOOR: f64 = 0.0025;
/** It is also too wide, whatever came before, at this share of the mid and this many ticks. */
const CEILING: f64 = 0.1;
const CEILING_TICKS: f64 = 20;
/** The decile is of this many seconds, and counts from the tenth. */
const WINDOW = 1800;
const WARM_UP = 10;
/** A silent book says little about the usual spread, so one quote counts for no more seconds than this. */
const MAX_WEIGHT = 10;

// A bin is a float64's exponent and the next three bits: steps of at most an eighth, from 2^-32 to 2^32.
const BIN_SHIFT = 49;
const FIRST_BIN = (1023 - 32) << 3;
const BINS = 64 << 3;
const CELL_BYTES = 2;

/** Tells a spread so wide that the mid means nothing. It knows only the past. */
@unmanaged
export class SpreadGuard {
  /** In currency units, and as a share of the mid. A spread must pass both. */
  private limit: f64;
  private share: f64;
  /** The largest step that the best prices have all been multiples of, in price units, and `CEILING_TICKS` of them. */
  private tick: i64;
  private manyTicks: f64;
  private adaptive: bool;
  private countedUntil: i64;
  /** The latest samples' bins, as a ring, and how many of them each bin has. */
  private ring: usize;
  private counts: usize;
  private samples: i32;
  private next: i32;
  /** The decile's bin, and how many samples lie in lower ones. */
  private decile: i32;
  private below: i32;

  /** 0 for a limit that adapts. */
  static create(maxBps: f64): SpreadGuard {
    const guard = make<SpreadGuard>();
    guard.adaptive = maxBps === 0;
    // The margin keeps a spread of exactly the limit on the right side of rounding.
    guard.share = guard.adaptive ? FLOOR : (maxBps / 10_000) * (1 + 1e-9);
    guard.ring = allocate(WINDOW * CELL_BYTES);
    guard.counts = allocate(BINS * CELL_BYTES);
    return guard;
  }

  get isOff(): bool {
    return this.share === Infinity;
  }

  reset(): void {
    this.limit = this.adaptive ? Infinity : 0;
    this.samples = this.next = this.decile = this.below = 0;
    this.countedUntil = this.tick = 0;
    this.manyTicks = Infinity;
    memory.fill(this.counts, 0, BINS * CELL_BYTES);
  }

  @inline isWide(spread: f64, mid: f64): bool {
    if (spread > this.limit && spread > this.share * abs(mid)) return true;
    return spread > this.manyTicks && spread > CEILING * mid && spread < 2 * mid;
  }

  notePrice(price: f64): void {
    if (!this.adaptive || isNaN(price)) return;
    let tick = this.tick;
    for (let rest = i64(nearest(abs(price) * PRICE_SCALE)); rest !== 0;) {
      const next = tick % rest;
      tick = rest;
      rest = next;
    }
    this.tick = tick;
    this.manyTicks = (CEILING_TICKS * f64(tick)) / PRICE_SCALE;
  }

  /** `spread` has stood until `time`. It is NaN where the book had none. */
  observe(spread: f64, time: i64): void {
    const second = time / SECOND;
    const weight = i32(min<i64>(second - this.countedUntil, MAX_WEIGHT));
    this.countedUntil = second;
    if (!this.adaptive || !(spread > 0) || weight === 0) return;
    const bin = min(max(i32(reinterpret<u64>(spread) >> BIN_SHIFT) - FIRST_BIN, 0), BINS - 1);
    for (let added = 0; added < weight; added++) this.add(bin);

    const rank = this.samples / 10;
    while (this.below > rank) this.below -= this.countIn(--this.decile);
    while (this.below + this.countIn(this.decile) <= rank) this.below += this.countIn(this.decile++);
    const binTop = reinterpret<f64>(u64(this.decile + FIRST_BIN + 1) << BIN_SHIFT);
    if (this.samples >= WARM_UP) this.limit = MULTIPLE * binTop;
  }

  private add(bin: i32): void {
    const cell = this.ring + this.next * CELL_BYTES;
    if (this.samples === WINDOW) this.count(load<u16>(cell), -1);
    else this.samples++;
    store<u16>(cell, bin);
    this.count(bin, 1);
    this.next = this.next + 1 === WINDOW ? 0 : this.next + 1;
  }

  private count(bin: i32, change: i32): void {
    store<u16>(this.counts + bin * CELL_BYTES, this.countIn(bin) + change);
    if (bin < this.decile) this.below += change;
  }

  private countIn(bin: i32): i32 {
    return load<u16>(this.counts + bin * CELL_BYTES);
  }
}
