import type { Anomalies } from "../data/records/book-stream.js";
import type { FeatureFailure } from "../replay/runtime/feature-failure.js";
import type { ReplayBatch } from "../replay/runtime/replay-batch.js";
import type { Frame } from "./frames.js";

/** What a live worker is asked: to replay the body's records, to take the rows up to a time, or to take the last. */
export type Ask = { readonly type: "records" | "finish" } | { readonly type: "time"; readonly time: string };

/** Before an ask, and with no reply: the body holds whole events of a related book. */
export interface RelatedRecords {
  readonly type: "related";
  readonly name: string;
  readonly sizeScale: number;
}

/** What has been odd so far. */
export interface WorkerReport {
  readonly anomalies: Anomalies;
  readonly failures: readonly Omit<FeatureFailure, "time">[];
}

/** An ask gets one or more. The body is the batch's columns, end to end. */
export interface WorkerReply {
  readonly origin: string;
  readonly rows: number;
  readonly ticks: number;
  readonly reached: number;
  readonly records: number;
  readonly more: boolean;
  readonly report?: WorkerReport;
}

const TICK_COLUMNS = 4;

export function packLiveBatch(
  batch: ReplayBatch,
  more: boolean,
  report?: WorkerReport,
): [WorkerReply, Float64Array] {
  const { origin, times, mid, features, ticks, reached, records } = batch;
  const columns = [ticks.times, ticks.mids, ticks.rowsBefore, ticks.conditions, times, mid, ...features];
  const body = new Float64Array(TICK_COLUMNS * ticks.times.length + (2 + features.length) * times.length);
  let at = 0;
  for (const column of columns) {
    body.set(column, at);
    at += column.length;
  }
  const counts = { rows: times.length, ticks: ticks.times.length };
  return [{ origin: String(origin), ...counts, reached, records, more, report }, body];
}

export function unpackLiveBatch({ head, body }: Frame<WorkerReply>, featureCount: number): ReplayBatch {
  let at = 0;
  const column = (length: number): Float64Array =>
    new Float64Array(body, 8 * ((at += length) - length), length);
  const { rows, ticks, reached, records } = head;
  return {
    ticks: {
      times: column(ticks),
      mids: column(ticks),
      rowsBefore: column(ticks),
      conditions: column(ticks),
    },
    times: column(rows),
    mid: column(rows),
    features: Array.from({ length: featureCount }, () => column(rows)),
    origin: BigInt(head.origin),
    reached,
    records,
  };
}
