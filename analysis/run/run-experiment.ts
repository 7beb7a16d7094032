import { InputError, WorkError } from "../../engine/errors.js";
import type { Experiment } from "../../engine/experiment/experiment.js";
import { readOptionsOf } from "../../engine/experiment/row-request.js";
import type { RowFormat } from "../../engine/rows/output/row-schema.js";
import type { Registry } from "../../engine/registry/registry.js";
import { lossWarnings, mergeHealth } from "../../engine/rows/health.js";
import { describeFiles } from "../../engine/rows/with-book-stream.js";
import type { DataFile } from "../../engine/storage/local/data-file.js";
import { passedOverWarnings } from "../chains/plan-legs.js";
import { planForecast } from "../models/forecast-columns.js";
import type { CombinedModel } from "../models/model.js";
import { type MemberPlan, planMembers } from "../pools/plan-members.js";
import { groupMemberWarnings, groupWarnings, someFiles, warningsOf } from "../splits/file-warnings.js";
import { instrumentWarnings } from "../splits/instruments.js";
import { relatedWarnings } from "../splits/related-warnings.js";
import type { SealedPeriod } from "../splits/seals.js";
import { describeRun } from "./describe-run.js";
import type { RunManifest } from "./run-manifest.js";
import { planJobs } from "./plan-jobs.js";
import {
  type FailedFile,
  type FinishedFile,
  replayFiles,
  type ReplayFilesOptions,
  type RunProgress,
} from "./replay-files.js";
import { RunFolder } from "./run-folder.js";
import type { RunMetrics } from "./run-metrics.js";

const MAX_ERRORS_SHOWN = 10;

export interface RunOptions extends ReplayFilesOptions {
  readonly experiment: Experiment;
  readonly files: readonly DataFile[];
  readonly registry: Registry;
  /** What research in the workspace has sealed. No figure is of it, whatever the experiment's splits. */
  readonly seals?: readonly SealedPeriod[];
  /** Its forecasts are written beside the features, and left out of the metrics. */
  readonly model?: CombinedModel;
  /** An absolute location. */
  readonly out: string;
  readonly format: RowFormat;
}

export interface RunResult {
  readonly out: string;
  readonly manifest: RunManifest;
  readonly metrics: RunMetrics;
  /** How many files an earlier run had already done. */
  readonly skipped: number;
  /** How many records were replayed this time. */
  readonly replayed: number;
  readonly warnings: readonly string[];
  /** Set if some files or features failed. The other results are whole. */
  readonly failure?: InputError | WorkError;
}

/** Writes an experiment's rows, metrics and manifest. It rejects only when there is no result at all. */
export async function runExperiment(options: RunOptions): Promise<RunResult> {
  const { experiment, files, registry, out, format } = options;
  const chosen = registry.columns(experiment.features);
  const forecast = options.model && planForecast(options.model, chosen, registry);
  const columns = forecast?.columns ?? chosen;
  const folder = await RunFolder.open(out);
  const { plans, warnings: ofPool } = await planMembers(experiment, files, options);
  const jobs = planJobs(plans, folder, { ...options, columns, forecast });
  const passedOver = plans.flatMap((plan) => plan.passedOver).map(({ location }) => location);

  // The statistics take a while to load, so that waits until the workers are busy.
  let statistics: Promise<unknown> | undefined;
  const onProgress = (progress: RunProgress): void => {
    statistics ??= Promise.allSettled([import("./run-metrics.js")]);
    options.onProgress?.(progress);
  };
  const { finished, failed } = await replayFiles(jobs, folder, { ...options, onProgress });
  finished.sort(byTime);
  const manifest = describeRun(experiment, columns, format, [...finished, ...failed], {
    ...(forecast && { forecasts: forecast.names }),
    ...(passedOver.length > 0 && { passed_over: passedOver }),
  });
  // A mistake that fails every file, such as a misspelt instrument, costs nothing of an earlier run.
  if (finished.length === 0) throw failureOf(manifest, failed);

  const stale = await folder.removeStaleRows(finished.map(({ output }) => output));
  const { measureRun } = await import("./run-metrics.js");
  const { metrics, warnings } = await measureRun(
    finished,
    experiment,
    options,
    plans.map(({ member }) => member),
  );
  await folder.publishReports(manifest, metrics);

  const fresh = finished.filter(({ skipped }) => !skipped);
  if (stale.length > 0)
    warnings.push(`Removed an earlier run's rows that are not part of this one: ${someFiles(stale)}.`);
  const members = await Promise.all(
    plans.map((plan) =>
      oddities(
        plan,
        finished.filter(({ job }) => job.schema.symbol === plan.member),
        options,
      ),
    ),
  );
  const grouped = (kind: "alarms" | "warnings"): string[] =>
    groupMemberWarnings(members.map((each, i) => ({ member: plans[i].member, warnings: each[kind] })));
  return {
    out,
    manifest,
    metrics,
    skipped: finished.length - fresh.length,
    replayed: fresh.reduce((sum, { result }) => sum + result.summary.records, 0),
    warnings: [
      ...grouped("alarms"),
      ...(experiment.features ? [] : leftOut(registry)),
      ...ofPool,
      ...grouped("warnings"),
      ...warnings,
    ],
    failure: manifest.complete ? undefined : failureOf(manifest, failed),
  };
}

/** What spoils one member's data as a whole, and what is odd in its files. */
async function oddities(
  plan: MemberPlan,
  files: readonly FinishedFile[],
  options: RunOptions,
): Promise<Record<"alarms" | "warnings", string[]>> {
  const { experiment } = options;
  const active = files.flatMap(({ result }) => result.active);
  const own = files.map(({ job, input, result }) => ({
    input,
    name: describeFiles(job.request),
    warnings: warningsOf(result.summary),
  }));
  return {
    alarms: [
      ...lossWarnings(mergeHealth(files.flatMap(({ result }) => result.summary.health))),
      ...instrumentWarnings(files.map(({ input, result }) => ({ location: input, symbols: result.symbols }))),
    ],
    warnings: [
      ...passedOverWarnings(plan, readOptionsOf(experiment)),
      ...groupWarnings(own),
      ...(await relatedWarnings(experiment, plan, active, options)),
    ],
  };
}

function byTime(a: FinishedFile, b: FinishedFile): number {
  const startOf = ({ result }: FinishedFile): number =>
    result.active.at(0)?.from ?? Number(result.summary.span?.first ?? 0n) / 1e9;
  return startOf(a) - startOf(b);
}

function leftOut({ problems }: Registry): string[] {
  return problems.map(({ path, reasons }) => `${path} was left out. ${reasons.join(" ")}`);
}

function failureOf({ files }: RunManifest, failed: readonly FailedFile[]): InputError | WorkError {
  const errors = [...new Set(files.flatMap((file) => file.errors))];
  const lines = errors.slice(0, MAX_ERRORS_SHOWN);
  if (errors.length > lines.length) lines.push(`There are ${errors.length - lines.length} more errors.`);
  if (failed.length > 0 && failed.length < files.length) {
    lines.push(
      `${failed.length} of ${files.length} files failed. The others' results are kept, and a rerun skips them.`,
    );
  }
  const Failure = failed.some(({ error }) => error instanceof InputError) ? InputError : WorkError;
  return new Failure(lines.join("\n"), { cause: failed.at(0)?.error.cause });
}
