import type { RowBatch } from "../../engine/rows/row-batch.js";
import type { Clock } from "../../engine/replay/runtime/replay-request.js";
import { toSeconds } from "../../engine/time/timestamp.js";
import type { Period } from "../statistics/row-chunks.js";

const LONGEST_PAUSE_S = 600;

/** Finds when one file's market is open, to the whole second, and nearly the same on any clock. */
export class ActivePeriods {
  readonly #moving: Period[] = [];
  readonly #still: Period[] = [];
  readonly #pauseS: number;
  readonly #periodS: number;
  /** How long clock rows go on after the book falls silent. */
  readonly #staleS: number;
  #first = NaN;
  #last = NaN;
  #mid = NaN;
  #movedAt = NaN;

  constructor({ period, maxGapS }: Clock) {
    this.#periodS = period === "event" ? 0 : period / 1e9;
    this.#pauseS = Math.max(2 * this.#periodS, Math.min(maxGapS, LONGEST_PAUSE_S));
    this.#staleS = period === "event" ? 0 : maxGapS;
  }

  /** Where the first period starts, as far as is known yet. NaN before any row. */
  get startS(): number {
    return this.#moving.at(0)?.from ?? Math.floor(this.#first);
  }

  add({ origin, times, mid }: RowBatch): void {
    const originS = toSeconds(origin);
    for (let row = 0; row < times.length; row++) {
      const time = originS + times[row] / 1e9;
      if (!(time - this.#last <= this.#pauseS)) {
        const fellSilent = this.#last - this.#movedAt >= this.#staleS - 2 * this.#periodS;
        this.#close(fellSilent ? Math.max(this.#first, this.#last - this.#staleS) : this.#last);
        this.#first = this.#movedAt = time;
      }
      if (mid[row] !== this.#mid) this.#movedAt = time;
      this.#mid = mid[row];
      this.#last = time;
    }
  }

  /** Stretches in which the mid stands still, such as a pre-open, count only if there is nothing else. */
  finish(): Period[] {
    this.#close(this.#last);
    return this.#moving.length > 0 ? this.#moving : this.#still;
  }

  #close(last: number): void {
    if (Number.isNaN(last)) return;
    const periods = this.#movedAt > this.#first ? this.#moving : this.#still;
    periods.push({ from: Math.floor(this.#first), to: Math.floor(last) + 1 });
  }
}
