import type { RecordChunk } from "../../engine/data/records/record.js";
import type { RelatedSource } from "../../engine/replay/runtime/related-feed.js";

const DELAY_NS = 250_000_000;

/** Stands in for any related book with the mock market itself, seen late. So it meets every scenario too. */
export class MockRelated {
  readonly #queues: RecordChunk[][] = [];

  /** Each further book is later still, so that no two are equal. */
  open(): RelatedSource {
    const queue: RecordChunk[] = [];
    return {
      delay: DELAY_NS * this.#queues.push(queue),
      next() {
        const chunk = queue.shift();
        return Promise.resolve(chunk && { chunk, sizeScale: 1 });
      },
    };
  }

  /** Call it before the main book replays these records. */
  add(records: RecordChunk): void {
    for (const queue of this.#queues) queue.push(records.slice());
  }
}
