import { checkedPositive, checkTime } from "../core/arguments.js";
import { ratio } from "../core/arithmetic.js";
import { HALF_BILLIONTH } from "../core/resolution.js";
import type { Summary } from "./summary.js";
import { SummaryQueue } from "./summary-queue.js";
import { slotsPerSecond } from "./timeline.js";

/**
 * The values of the last `seconds`: later than `time - seconds`, up to `time`. Every read is NaN until
 * `seconds` after the first update. An empty window has count and sum 0, and NaN for the rest.
 */
export class TimeWindow {
  readonly #queue = new SummaryQueue();
  readonly #span: number;
  readonly #slotsPerSecond: number;
  #readyAt = Infinity;
  #updatedAt = -Infinity;

  constructor(seconds: number) {
    this.#span = checkedPositive("TimeWindow", "a number of seconds", seconds) - HALF_BILLIONTH;
    this.#slotsPerSecond = slotsPerSecond(seconds);
  }

  update(time: number, x: number): void {
    if (!Number.isFinite(x)) return;
    checkTime(time, this.#updatedAt);
    this.#updatedAt = time;
    if (this.#readyAt === Infinity) this.#readyAt = time + this.#span;
    this.#queue.expire(time - this.#span);
    this.#queue.add(time, x, this.#slotsPerSecond);
  }

  count(time: number): number {
    return this.#isReady(time) ? this.#summary(time).count : NaN;
  }

  sum(time: number): number {
    return this.#isReady(time) ? this.#queue.sumAfter(time - this.#span) : NaN;
  }

  mean(time: number): number {
    return this.#isReady(time) ? this.#summary(time).mean : NaN;
  }

  deviation(time: number): number {
    return this.#isReady(time) ? this.#summary(time).deviation : NaN;
  }

  min(time: number): number {
    return this.#isReady(time) ? this.#summary(time).min : NaN;
  }

  max(time: number): number {
    return this.#isReady(time) ? this.#summary(time).max : NaN;
  }

  zScore(time: number, x: number): number {
    return ratio(x - this.mean(time), this.deviation(time));
  }

  #isReady(time: number): boolean {
    checkTime(time, this.#updatedAt);
    return time >= this.#readyAt;
  }

  #summary(time: number): Summary {
    return this.#queue.after(time - this.#span);
  }
}
