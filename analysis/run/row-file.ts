import { borrow, type Loan } from "../../engine/loan.js";
import { formatOf, type RowSchema } from "../../engine/rows/output/row-schema.js";
import { RowWriter } from "../../engine/rows/output/row-writer.js";
import type { RowBatch } from "../../engine/rows/row-batch.js";
import { publishFile } from "../../engine/storage/atomic-file.js";
import { toSeconds } from "../../engine/time/timestamp.js";
import { activeWithin } from "../splits/cuts.js";
import type { Metrics } from "../statistics/metrics.js";
import type { Period } from "../statistics/row-chunks.js";
import type { FileResult } from "./receipt.js";
import { RunningMetrics } from "./running-metrics.js";

/** One input's file of rows, measured as it is written. */
export class RowFile {
  rows = 0;
  /** UTC nanoseconds of its first and its latest row. */
  span?: { first: bigint; last: bigint };
  readonly location: string;
  readonly #draft: Loan<string>;
  readonly #nothing: Metrics;
  #writer?: RowWriter;
  #metrics: RunningMetrics;
  #from = -Infinity;
  #isPublished = false;

  private constructor(location: string, draft: Loan<string>, schema: RowSchema, nothing: Metrics) {
    this.location = location;
    this.#draft = draft;
    this.#nothing = nothing;
    this.#writer = new RowWriter(draft.value, formatOf(location), schema);
    this.#metrics = new RunningMetrics(nothing, { from: -Infinity, to: Infinity });
  }

  static async open(location: string, schema: RowSchema, nothing: Metrics): Promise<RowFile> {
    return new RowFile(location, await borrow<string>((use) => publishFile(location, use)), schema, nothing);
  }

  /** `written` is `batch` with any columns that are not measured. Rows before `startS` were a pre-open. */
  async add(batch: RowBatch, written: RowBatch, startS: number): Promise<void> {
    const { origin, times } = batch;
    this.rows += times.length;
    const last = origin + BigInt(times[times.length - 1]);
    this.span = { first: this.span?.first ?? origin + BigInt(times[0]), last };
    const from = Math.max(startS, toSeconds(this.span.first));
    if (from > this.#from) {
      this.#from = from;
      this.#metrics = new RunningMetrics(this.#nothing, { from, to: Infinity });
    }
    this.#metrics.add(batch);
    await this.#writer?.add(written);
  }

  async publish(): Promise<void> {
    await this.#writer?.end();
    this.#writer = undefined;
    await this.#draft.end();
    this.#isPublished = true;
  }

  /** Leaves no draft behind. True if the file had already been published. */
  async abandon(): Promise<boolean> {
    await this.#writer?.drain();
    await this.#draft.abandon();
    return this.#isPublished;
  }

  /** Its share of the periods in which the stream had rows, and the figures of its rows before `until`. `previousS` is when the file before it had its last row. */
  result(
    periods: readonly Period[],
    until: number,
    previousS: number,
  ): Pick<FileResult, "active" | "resumes" | "measured" | "checkpoint"> {
    const { span } = this;
    const active = span
      ? activeWithin(periods, { from: toSeconds(span.first), to: toSeconds(span.last) + 1 })
      : [];
    const resumes = periods.some(
      ({ from, to }) => from <= previousS && active.length > 0 && to > active[0].from,
    );
    if (this.#from !== active.at(0)?.from) return { active, resumes };
    return until === Infinity
      ? { active, resumes, measured: { until, metrics: this.#metrics.finish() } }
      : { active, resumes, checkpoint: this.#metrics.checkpointBefore(until) };
  }
}
