import type { RowBatch } from "../../engine/rows/row-batch.js";
import { type MemberScale, scaleMember } from "../pools/member-scale.js";
import { addChunk, type Metrics } from "../statistics/metrics.js";
import { type Period, RowChunker } from "../statistics/row-chunks.js";

/** The metrics of a file's first rows. Going on from here gives the same bits as starting afresh. */
export interface Checkpoint {
  readonly metrics: Metrics;
  /** The time of the last of those rows, in seconds since the epoch. */
  readonly lastS: number;
}

/**
 * Measures rows as they come, and keeps a few checkpoints over the later half of them: where the test
 * split starts is known only at the end.
 */
export class RunningMetrics {
  readonly #chunker: RowChunker;
  #metrics: Metrics;
  #chunks = 0;
  #checkpoints: (Checkpoint & { readonly chunks: number })[] = [];

  /** `start` is of the rows before the first that will be added. Rows outside `period` are left out. */
  constructor(start: Metrics, period: Period, scale?: MemberScale) {
    this.#metrics = start;
    this.#chunker = new RowChunker((chunk) => {
      const lastS = chunk.seconds[chunk.seconds.length - 1];
      this.#metrics = addChunk(this.#metrics, scale ? scaleMember(chunk, scale) : chunk);
      this.#keep(lastS);
    }, period);
  }

  add(batch: RowBatch): void {
    this.#chunker.add(batch);
  }

  /** The latest checkpoint whose rows all precede `until`. Ask before `finish`, whose last chunk is short. */
  checkpointBefore(until: number): Checkpoint | undefined {
    return this.#checkpoints.findLast(({ lastS }) => lastS < until);
  }

  finish(): Metrics {
    this.#chunker.flush();
    return this.#metrics;
  }

  #keep(lastS: number): void {
    const count = ++this.#chunks;
    const stride = 2 ** Math.max(0, Math.floor(Math.log2(count / 8)));
    const all = [...this.#checkpoints, { metrics: this.#metrics, lastS, chunks: count }];
    this.#checkpoints = all.filter(({ chunks }) => chunks % stride === 0 && 2 * chunks >= count);
  }
}
