import type { Int64 } from "../../records/int64.js";

/** Rows of one snapshot may each be stamped as they are written, but not this many nanoseconds apart. */
const MAX_PAUSE = 50e6;

/** Tells where, in an unbroken run of one book's snapshot rows, each snapshot begins. */
export class SnapshotRun {
  /** How many snapshots the run has had. 0 between runs. */
  count: number = 0;
  /** The order ids, or the sides and prices, of the latest snapshot, each with its row's time. */
  readonly #listed: Map<string, number> = new Map();
  #time: number = 0;

  /** Whether a snapshot begins at this row's time: it is the first, it follows a pause, or it restates an earlier row. */
  begins(time: Int64, key: string): boolean {
    const pause = time.toNumber() - this.#time;
    this.#time = time.toNumber();
    return this.count === 0 || pause > MAX_PAUSE || (this.#listed.get(key) ?? Infinity) < this.#time;
  }

  /** Rows already listed at the latest time belong to the new snapshot. */
  begin(): void {
    this.count++;
    for (const [key, time] of this.#listed) if (time !== this.#time) this.#listed.delete(key);
  }

  list(key: string): void {
    this.#listed.set(key, this.#time);
  }

  lists(key: string): boolean {
    return this.#listed.has(key);
  }

  end(): void {
    this.count = 0;
    this.#listed.clear();
  }
}
