import { checkedLength, checkedPositive, checkTime } from "../core/arguments.js";
import { HALF_BILLIONTH } from "../core/resolution.js";
import { slotsPerSecond, Timeline } from "./timeline.js";

/** The value given `steps` updates before the latest one. */
export class Lag {
  readonly #values: Float64Array;
  #oldest = 0;

  constructor(steps: number) {
    this.#values = new Float64Array(checkedLength("Lag", steps) + 1).fill(NaN);
  }

  update(x: number): void {
    if (!Number.isFinite(x)) return;
    this.#values[this.#oldest] = x;
    if (++this.#oldest === this.#values.length) this.#oldest = 0;
  }

  get value(): number {
    return this.#values[this.#oldest];
  }
}

/** A level, such as the mid, as it stood `seconds` ago. */
export class TimeLag {
  /** An entry is a time and the level from then on. */
  readonly #entries = new Timeline(2);
  readonly #delay: number;
  readonly #slotsPerSecond: number;
  #level = NaN;
  #changedAt = -Infinity;

  constructor(seconds: number) {
    this.#delay = checkedPositive("TimeLag", "a number of seconds", seconds) - HALF_BILLIONTH;
    this.#slotsPerSecond = slotsPerSecond(seconds);
  }

  update(time: number, x: number): void {
    if (!Number.isFinite(x) || x === this.#level) return;
    checkTime(time, this.#changedAt);
    this.#changedAt = time;
    this.#level = x;

    const entries = this.#entries;
    entries.head = Math.max(entries.head, entries.firstAfter(time - this.#delay) - 1);
    if (entries.sharesNewest(time, this.#slotsPerSecond)) entries.tail--;
    const at = entries.push(time);
    entries.data[at + 1] = x;
  }

  /** The last value given at or before `time - seconds`. Pass the present time. */
  at(time: number): number {
    checkTime(time, this.#changedAt);
    const entries = this.#entries;
    const entry = entries.firstAfter(time - this.#delay) - 1;
    return entry < entries.head ? NaN : entries.data[entries.offset(entry) + 1];
  }
}
