import { existsSync } from "node:fs";
import { dirname } from "node:path";
import { readBookNames } from "../../engine/data/open-book.js";
import { withDataFile } from "../../engine/data/with-data-file.js";
import { InputError } from "../../engine/errors.js";
import type { Experiment } from "../../engine/experiment/experiment.js";
import type { TaskContext } from "../../engine/rows/task-context.js";
import { formatOf, type RowSchema } from "../../engine/rows/output/row-schema.js";
import { RowWriter } from "../../engine/rows/output/row-writer.js";
import { computeRows } from "../../engine/rows/compute/compute-rows.js";
import type { RowRequest } from "../../engine/rows/row-request.js";
import { publishFile } from "../../engine/storage/atomic-file.js";
import { isUrl } from "../../engine/storage/list-files.js";
import { ActivePeriods } from "../splits/active-periods.js";
import { noMetrics } from "../statistics/metrics.js";
import { ALL_TIME } from "../statistics/row-chunks.js";
import { type FileResult, type Output, writeReceipt } from "./receipt.js";
import { RunningMetrics } from "./running-metrics.js";
import { sealOf } from "./seal.js";

/** One file's work: plain data, which can travel to any worker. */
export interface FileJob {
  readonly request: RowRequest;
  readonly schema: RowSchema;
  readonly output: Output;
  /** Set if this is the run's only file, which can then work out the test split by itself. */
  readonly splits?: Experiment["splits"];
}

/**
 * Replays one file into a file of rows. Every executor runs this. The receipt is written here and not
 * by the driver, so that finished work is known to be finished even if the driver has died.
 */
export default async function runFile(
  { request, schema, output, splits }: FileJob,
  context: TaskContext,
): Promise<FileResult> {
  // The driver has made this folder, so a worker that lacks it would write where nobody looks.
  const folder = dirname(output.location);
  if (!isUrl(folder) && !existsSync(folder)) {
    throw new InputError(
      `${folder} does not exist for the worker. Give --out in S3, or at a path that every machine shares.`,
    );
  }
  const active = new ActivePeriods(request.clock);
  const nothing = noMetrics(schema.features, request.horizonsS);
  let from = -Infinity;
  let metrics = new RunningMetrics(nothing, ALL_TIME);
  const summary = await publishFile(output.location, async (draft) => {
    const writer = new RowWriter(draft, formatOf(output.location), schema);
    try {
      const summary = await computeRows(request, context, (batch) => {
        active.add(batch);
        // The rows so far were a pre-open.
        if (active.startS > from) {
          from = active.startS;
          metrics = new RunningMetrics(nothing, { from, to: Infinity });
        }
        metrics.add(batch);
        return writer.add(batch);
      });
      await writer.end();
      return summary;
    } finally {
      await writer.drain();
    }
  });
  const periods = active.finish();
  const until = splits ? sealOf(periods, splits, request.horizonsS).until : Infinity;
  const figures =
    until === Infinity
      ? { measured: { until, metrics: metrics.finish() } }
      : { checkpoint: metrics.checkpointBefore(until) };
  const symbols = await withDataFile(request.file, request.read, readBookNames);
  const result = { summary, symbols, active: periods, ...(from === periods.at(0)?.from && figures) };
  await writeReceipt(output, result);
  return result;
}
