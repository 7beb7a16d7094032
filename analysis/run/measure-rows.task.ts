import type { DataFrame } from "nodejs-polars";
import { InputError } from "../../engine/errors.js";
import { exactInteger, pl } from "../../engine/data/table/polars.js";
import { batchOf } from "../../engine/rows/output/read-rows.js";
import { type RowSchema, TIME_COLUMN } from "../../engine/rows/output/row-schema.js";
import { toNanoseconds } from "../../engine/time/timestamp.js";
import type { MemberScale } from "../pools/member-scale.js";
import { type Metrics, noMetrics } from "../statistics/metrics.js";
import type { Period } from "../statistics/row-chunks.js";
import { readSource, type RowSource } from "./row-source.js";
import { RunningMetrics } from "./running-metrics.js";

export interface MeasureJob {
  readonly source: RowSource;
  /** The features to measure, and the targets that go with `horizonsS`. */
  readonly columns: RowSchema;
  readonly horizonsS: readonly number[];
  /** Rows outside it are left out. */
  readonly period: Period;
  /** A checkpoint's metrics, of the period's first rows. */
  readonly start?: Metrics;
  /** For a pool's figures. */
  readonly scale?: MemberScale;
}

export default async function measureRows(job: MeasureJob): Promise<Metrics> {
  const { source, columns, period, start = noMetrics(columns.features, job.horizonsS) } = job;
  const metrics = new RunningMetrics(start, period, job.scale);
  const firstRow = start.rows > 0 ? (await rowsBefore(source, period.from)) + start.rows : 0;
  let latest = 0n;
  function measure(frame: DataFrame): boolean {
    const batch = batchOf(frame, columns);
    const { origin, times } = batch;
    if (source.plan && !isAscending(times, Number(latest - origin))) {
      throw new InputError('Metrics need rows in time order. End the transform with `.sort("ts_recv")`.');
    }
    metrics.add(batch);
    latest = origin + BigInt(times[times.length - 1]);
    // A transform's rows are read to the end, to see that they are in order.
    return source.plan !== undefined || Number(latest) / 1e9 < period.to + 1;
  }
  await readSource(source, measure, firstRow);
  return metrics.finish();
}

async function rowsBefore(source: RowSource, seconds: number): Promise<number> {
  const isEarlier = pl
    .col(TIME_COLUMN)
    .cast(pl.Int64)
    .lt(exactInteger(toNanoseconds(seconds)));
  let count = 0;
  await readSource(source, (frame) => {
    const earlier = frame.filter(isEarlier).height;
    count += earlier;
    return earlier === frame.height;
  });
  return count;
}

function isAscending(times: Float64Array, before: number): boolean {
  return times.every((time, row) => time >= (row === 0 ? before : times[row - 1]));
}
