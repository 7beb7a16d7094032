import pLimit from "p-limit";
import { InputError, messageOf, WorkError } from "../../engine/errors.js";
import { buildHash } from "../../engine/installation.js";
import { type Executor, ExecutorDown } from "../../engine/jobs/executor.js";
import type { JobProgress } from "../../engine/rows/task-context.js";
import { runRowsJob } from "../../engine/jobs/rows-job.js";
import type { RowRequest } from "../../engine/rows/row-request.js";
import { filesOwned, filesRead } from "../../engine/rows/with-book-stream.js";
import { sha256 } from "../../engine/storage/local/hash.js";
import { nameOf } from "../../engine/storage/list-files.js";
import type { ForecastPlan } from "../models/forecast-columns.js";
import { type FileResult, type Output, readReceipt } from "./receipt.js";
import type { FileJob } from "./run-file.task.js";
import type { RunFolder } from "./run-folder.js";
import { RUN_FILE } from "./tasks.js";

/** In S3 each costs a round trip. */
const RECEIPTS_AT_ONCE = 32;

export interface RunProgress {
  /** The share of the bytes to replay that have been read, but 1 only once every file is done. */
  readonly fraction: number;
  readonly records: number;
  readonly filesDone: number;
  readonly files: number;
}

/** One input of a job, and where its rows go. */
export interface JobFile {
  readonly job: FileJob;
  readonly input: string;
  readonly output: Output;
}

export interface FinishedFile extends JobFile {
  readonly result: FileResult;
  /** An earlier run had already written these rows. */
  readonly skipped: boolean;
}

export interface FailedFile extends JobFile {
  readonly error: InputError | WorkError;
}

type Outcome =
  { readonly results: readonly FileResult[]; readonly skipped: boolean } | Pick<FailedFile, "error">;

export interface ReplayFilesOptions {
  readonly executor: Executor;
  readonly signal?: AbortSignal;
  readonly onProgress?: (progress: RunProgress) => void;
}

/** Equal for two requests exactly when their rows are. */
export function keyOf(request: RowRequest, forecast?: ForecastPlan, symbol?: string): string {
  const columns = request.columns.map(({ name, feature }) => [name, feature.key]);
  return sha256(JSON.stringify([buildHash(), { ...request, columns }, forecast?.model, symbol]));
}

/** Runs each job that is not yet done. One file's failure does not stop the others. The jobs' order is kept. */
export async function replayFiles(
  jobs: readonly FileJob[],
  folder: RunFolder,
  { executor, signal, onProgress }: ReplayFilesOptions,
): Promise<{ finished: FinishedFile[]; failed: FailedFile[] }> {
  const outcomes = new Map<FileJob, Outcome>();
  for (const [job, results] of await receiptsOf(jobs)) {
    // A feature may have failed only because the machine was short of time or memory, so it gets another go.
    if (results?.[0].summary.failures.length === 0) outcomes.set(job, { results, skipped: true });
  }

  // Largest first, so that no worker is left with a long file at the end.
  const pending = jobs.filter((job) => !outcomes.has(job)).sort((a, b) => bytesOf(b) - bytesOf(a));
  const totalBytes = pending.reduce((sum, job) => sum + bytesOf(job), 0);
  const done = { records: 0, bytes: 0 };

  async function replay(job: FileJob): Promise<void> {
    let last: JobProgress = { records: 0, bytes: 0 };
    const report = (now: JobProgress): void => {
      done.records += now.records - last.records;
      done.bytes += now.bytes - last.bytes;
      last = now;
      onProgress?.({
        // Reading runs ahead of the replay, and a small file is read at one go.
        fraction: outcomes.size < jobs.length ? Math.min(done.bytes / totalBytes, 0.99) : 1,
        records: done.records,
        filesDone: filesIn(outcomes.keys()),
        files: filesIn(jobs),
      });
    };
    try {
      const results = await runRowsJob(executor, RUN_FILE, job, { signal, onProgress: report });
      await folder.withdrawReports();
      outcomes.set(job, { results, skipped: false });
      report({
        records: results.reduce((sum, { summary }) => sum + summary.records, 0),
        bytes: bytesOf(job),
      });
    } catch (error) {
      if (error instanceof ExecutorDown) throw error;
      outcomes.set(job, { error: naming(job.request, error) });
      report({ ...last, bytes: bytesOf(job) });
    }
  }
  await Promise.all(pending.map(replay));
  await folder.removeDrafts();
  signal?.throwIfAborted();

  // Workers write the rows, so only this shows that they are here, and that no other run has replaced them.
  for (const [job, result] of await receiptsOf(
    pending.filter((each) => "results" in (outcomes.get(each) ?? {})),
  )) {
    if (!result) outcomes.set(job, { error: astray(job) });
  }

  const inOrder = jobs.flatMap((job) => {
    const outcome = outcomes.get(job);
    return filesOwned(job.request).flatMap(({ location }, index): (FinishedFile | FailedFile)[] => {
      const file = { job, input: location, output: job.output[index] };
      if (!outcome) return [];
      return [
        "error" in outcome
          ? { ...file, ...outcome }
          : { ...file, result: outcome.results[index], skipped: outcome.skipped },
      ];
    });
  });
  return {
    finished: inOrder.filter((file) => "result" in file),
    failed: inOrder.filter((file) => "error" in file),
  };
}

/** Each job's results, if every one of its files has a receipt. */
function receiptsOf(jobs: readonly FileJob[]): Promise<(readonly [FileJob, FileResult[] | undefined])[]> {
  const limit = pLimit(RECEIPTS_AT_ONCE);
  return Promise.all(
    jobs.map(async (job) => {
      const results = await Promise.all(job.output.map((output) => limit(() => readReceipt(output))));
      return [job, results.every((result) => result !== undefined) ? results : undefined] as const;
    }),
  );
}

function astray({ request, output }: FileJob): WorkError {
  return new WorkError(
    `${output[0].location} is not what the worker made of ${request.file.location}. ` +
      "Check that no other run writes there, and that every machine shares that folder.",
  );
}

function filesIn(jobs: Iterable<FileJob>): number {
  return [...jobs].reduce((sum, job) => sum + job.output.length, 0);
}

function bytesOf(job: FileJob): number {
  return filesRead(job.request).reduce((sum, { bytes }) => sum + bytes, 0);
}

function naming(request: RowRequest, error: unknown): InputError | WorkError {
  const text = messageOf(error);
  const message = filesRead(request).some(({ location }) => text.includes(nameOf(location)))
    ? text
    : `${request.file.location}: ${text}`;
  return new (error instanceof InputError ? InputError : WorkError)(message, { cause: error });
}
