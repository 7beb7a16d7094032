import { Summary, SUMMARY_WIDTH } from "./summary.js";
import { Timeline } from "./timeline.js";

// An entry: its time, the summary of its own values, and that of it and all later entries in its part.
const OWN = 1;
const ONWARD = OWN + SUMMARY_WIDTH;

/**
 * Summarises a sliding window by the two-stack method, in amortised constant time.
 *
 *   head ... older part ... split ... newer part ... tail
 *
 * Older entries hold onward summaries and the newer part has a running one, so a window is one merge.
 * Nothing is ever subtracted: a huge value leaves no rounding error behind once it has expired.
 */
export class SummaryQueue {
  readonly #entries = new Timeline(ONWARD + SUMMARY_WIDTH);
  readonly #newer = new Summary();
  /** Of the last entry's own values. */
  readonly #newest = new Summary();
  readonly #scratch = new Summary();
  #split = 0;
  /** The time of the newer part's first entry. */
  #newerFrom = Infinity;
  /** Whether the newer part's onward summaries are up to date. It is a cache, and decides no result. */
  #newerSummed = false;

  /** Lets go of the entries at or before `edge`. Until the queue is crowded, it does so only a part at a time. */
  expire(edge: number): void {
    const entries = this.#entries;
    if (edge < this.#newerFrom && !entries.isCrowded) return;
    entries.head = entries.firstAfter(edge);
    if (entries.head <= this.#split) return;
    this.#sumNewer();
    this.#split = entries.tail;
    this.#newerFrom = Infinity;
    this.#newer.clear();
  }

  add(time: number, x: number, slotsPerSecond: number): void {
    const entries = this.#entries;
    const newest = this.#newest;
    if (entries.tail > this.#split && entries.sharesNewest(time, slotsPerSecond)) entries.tail--;
    else newest.clear();
    newest.add(x);
    if (entries.tail === this.#split) this.#newerFrom = time;
    const at = entries.push(time);
    newest.store(entries.data, at + OWN);
    this.#newer.add(x);
    this.#newerSummed = false;
  }

  /** The sum alone of `after(edge)`, for less work. */
  sumAfter(edge: number): number {
    const entries = this.#entries;
    const first = entries.firstAfter(edge);
    if (first >= this.#split) return this.after(edge).sum;
    return entries.data[entries.offset(first) + ONWARD + 1] + this.#newer.sum;
  }

  /** The summary of the entries later than `edge`. It is valid until the next call. */
  after(edge: number): Summary {
    const entries = this.#entries;
    const first = entries.firstAfter(edge);
    const newer = this.#newer;
    if (first === this.#split) return newer;
    if (first > this.#split) this.#sumNewer();

    const result = this.#scratch;
    result.clear();
    if (first < entries.tail) result.mergeStored(entries.data, entries.offset(first) + ONWARD);
    if (first < this.#split) result.merge(newer.count, newer.sum, newer.squares, newer.low, newer.high);
    return result;
  }

  #sumNewer(): void {
    if (this.#newerSummed) return;
    const entries = this.#entries;
    const onward = this.#scratch;
    onward.clear();
    for (let entry = entries.tail - 1; entry >= this.#split; entry--) {
      const at = entries.offset(entry);
      onward.mergeStored(entries.data, at + OWN);
      onward.store(entries.data, at + ONWARD);
    }
    this.#newerSummed = true;
  }
}
