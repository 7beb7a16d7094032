import type { Int64 } from "../../records/int64.js";

/** Rows of one snapshot may each be stamped as they are written, but not this many nanoseconds apart. */
const MAX_PAUSE = 50e6;

/** Tells where, in an unbroken run of one book's snapshot rows, each snapshot begins. */
export class SnapshotRun {
  /** How many snapshots the run has had. 0 between runs. */
  count: number = 0;
  /** The order ids, or the sides and prices, of the latest snapshot. */
  readonly #listed: Set<string> = new Set();
  #time: number = 0;

  /** Whether this row begins a snapshot: it is the first, it follows a pause, or it restates an earlier row. */
  begins(time: Int64, key: string): boolean {
    const pause = time.toNumber() - this.#time;
    this.#time += pause;
    return this.count === 0 || pause > MAX_PAUSE || (pause > 0 && this.#listed.has(key));
  }

  begin(): void {
    this.count++;
    this.#listed.clear();
  }

  list(key: string): void {
    this.#listed.add(key);
  }

  lists(key: string): boolean {
    return this.#listed.has(key);
  }

  end(): void {
    this.count = 0;
    this.#listed.clear();
  }
}
