import { CODES, F_SNAPSHOT, RECORD_WORDS, type RecordChunk, TS_EVENT, TS_RECV } from "./record.js";
import { nanosecondsBetween } from "./record-fields.js";

/**
 * Dates the snapshots of a file that has lost `ts_recv`. Their `ts_event` is when each order was placed,
 * perhaps days earlier. A snapshot is known to hold only once the next live record comes, so it takes that time.
 */
export class SnapshotClock {
  #held: RecordChunk[] = [];
  /** The latest time of any record so far. */
  readonly #latest: Int32Array = new Int32Array(2);

  /** Call it once more with no chunk, at the end of the file. */
  *date(chunk?: RecordChunk): Generator<RecordChunk, void> {
    if (!chunk) return yield* this.#release();
    for (let start = 0, at = 0; start < chunk.length; start = at) {
      const undated = isUndated(chunk, start);
      for (; at < chunk.length && isUndated(chunk, at) === undated; at += RECORD_WORDS) {
        if (nanosecondsBetween(this.#latest, 0, chunk, at + TS_RECV) > 0)
          this.#latest.set(chunk.subarray(at + TS_RECV, at + TS_RECV + 2));
        if (!undated && at === start) yield* this.#release();
      }
      if (undated) this.#held.push(chunk.slice(start, at));
      else yield chunk.subarray(start, at);
    }
  }

  *#release(): Generator<RecordChunk, void> {
    for (const chunk of this.#held.splice(0)) {
      for (let at = 0; at < chunk.length; at += RECORD_WORDS) chunk.set(this.#latest, at + TS_RECV);
      yield chunk;
    }
  }
}

function isUndated(chunk: RecordChunk, at: number): boolean {
  return (
    (chunk[at + CODES] & F_SNAPSHOT) !== 0 &&
    nanosecondsBetween(chunk, at + TS_EVENT, chunk, at + TS_RECV) === 0
  );
}
