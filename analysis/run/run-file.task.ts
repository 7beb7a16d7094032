import { existsSync } from "node:fs";
import { dirname } from "node:path";
import { InputError } from "../../engine/errors.js";
import type { Experiment } from "../../engine/experiment/experiment.js";
import { computeRows } from "../../engine/rows/compute/compute-rows.js";
import type { RowSchema } from "../../engine/rows/output/row-schema.js";
import { type RowBatch, sliceRows } from "../../engine/rows/row-batch.js";
import type { RowRequest, RowSummary } from "../../engine/rows/row-request.js";
import type { TaskContext } from "../../engine/rows/task-context.js";
import { bookNamesOf } from "../../engine/rows/with-book-stream.js";
import { removeFile } from "../../engine/storage/files.js";
import { isUrl } from "../../engine/storage/list-files.js";
import { toSeconds } from "../../engine/time/timestamp.js";
import { type ForecastPlan, withForecasts } from "../models/forecast-columns.js";
import { ActivePeriods } from "../splits/active-periods.js";
import { noMetrics } from "../statistics/metrics.js";
import { type FileResult, type Output, writeReceipt } from "./receipt.js";
import { RowFile } from "./row-file.js";
import { sealOf } from "./seal.js";

/** The work on one file and those that continue it: plain data, which can travel to any worker. */
export interface FileJob {
  readonly request: RowRequest;
  /** Of the files of rows. Any forecasts come after the request's features. */
  readonly schema: RowSchema;
  /** One for each file that the request owns. */
  readonly output: readonly Output[];
  /** How many records each of them has. For a file by itself, the replay counts them. */
  readonly records?: readonly number[];
  /** The book's names, if they are known already. */
  readonly symbols?: readonly string[];
  readonly forecast?: ForecastPlan;
  /** Set if this is the run's only job, which can then work out the test split by itself. */
  readonly splits?: Experiment["splits"];
}

/**
 * Replays a request into a file of rows for each input. Every executor runs this. The receipts are written here
 * and not by the driver, so that finished work is known to be finished even if the driver has died.
 */
export default async function runFile(job: FileJob, context: TaskContext): Promise<FileResult[]> {
  const { request, output, splits } = job;
  // The driver has made this folder, so a worker that lacks it would write where nobody looks.
  const folder = dirname(output[0].location);
  if (!isUrl(folder) && !existsSync(folder)) {
    throw new InputError(
      `${folder} does not exist for the worker. Give --out in S3, or at a path that every machine shares.`,
    );
  }
  const active = new ActivePeriods(request.clock);
  const { files, summary } = await writeRows(job, context, active);
  const periods = active.finish();
  const until = splits ? sealOf(periods, splits, request.horizonsS).until : Infinity;
  const symbols = job.symbols ?? (await bookNamesOf(request));
  let previousS = -Infinity;
  const results = files.map((file, index) => {
    const endsBefore =
      periods.length > 0 && index < files.length - 1 && Number(file.span?.last) / 1e9 + 1 <= until;
    const own = file.result(periods, endsBefore ? Infinity : until, previousS);
    if (file.span) previousS = toSeconds(file.span.last);
    return { summary: shareOf(summary, job, file, index), symbols, ...own };
  });
  for (const [index, result] of results.entries()) await writeReceipt(output[index], result);
  return results;
}

/** When each file of rows but the first begins. */
function startsOf({ request, output }: FileJob): bigint[] {
  const links = request.chain?.links ?? [];
  return links.slice(links.length - output.length + 1).map(({ from }) => BigInt(from));
}

async function writeRows(
  job: FileJob,
  context: TaskContext,
  active: ActivePeriods,
): Promise<{ files: RowFile[]; summary: RowSummary }> {
  const { request, schema, output, forecast } = job;
  const nothing = noMetrics(
    request.columns.map(({ name }) => name),
    request.horizonsS,
  );
  const starts = startsOf(job);
  const files: RowFile[] = [];

  async function moveOn(): Promise<void> {
    await files.at(-1)?.publish();
    if (files.length < output.length)
      files.push(await RowFile.open(output[files.length].location, schema, nothing));
  }

  async function write(batch: RowBatch): Promise<void> {
    const { origin, times } = batch;
    for (let from = 0; ; await moveOn()) {
      const next = starts.at(files.length - 1);
      const end = next === undefined ? Infinity : Number(next - origin);
      const to = times[times.length - 1] < end ? times.length : times.findIndex((time) => time >= end);
      if (to > from) {
        const rows = sliceRows(batch, from, to);
        active.add(rows);
        await files[files.length - 1].add(
          rows,
          forecast ? withForecasts(forecast, rows) : rows,
          active.startS,
        );
        from = to;
      }
      if (to === times.length) return;
    }
  }

  try {
    await moveOn();
    const summary = await computeRows(request, context, write);
    for (let left = output.length - files.length; left >= 0; left--) await moveOn();
    return { files, summary };
  } catch (error) {
    for (const file of files) if (await file.abandon()) await removeFile(file.location);
    throw error;
  }
}

/** One file's part of its chain's summary. What concerns the whole book goes with the first. */
function shareOf(summary: RowSummary, job: FileJob, file: RowFile, index: number): RowSummary {
  const { span } = summary;
  const first = index === 0 ? span?.first : startsOf(job)[index - 1];
  const last = index === job.output.length - 1 ? span?.last : (file.span?.last ?? first);
  return {
    ...(index === 0 ? summary : { anomalies: {}, failures: [], warnings: [], health: [] }),
    records: job.records?.[index] ?? summary.records,
    rows: file.rows,
    span:
      first === undefined || last === undefined ? undefined : { first, last: last > first ? last : first },
  };
}
