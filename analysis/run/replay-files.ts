import pLimit from "p-limit";
import { InputError, messageOf, WorkError } from "../../engine/errors.js";
import { buildHash } from "../../engine/installation.js";
import { type Executor, ExecutorDown } from "../../engine/jobs/executor.js";
import type { JobProgress } from "../../engine/rows/task-context.js";
import { runRowsJob } from "../../engine/jobs/rows-job.js";
import type { RowRequest } from "../../engine/rows/row-request.js";
import { sha256 } from "../../engine/storage/local/hash.js";
import { nameOf } from "../../engine/storage/list-files.js";
import { type FileResult, readReceipt } from "./receipt.js";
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

export interface FinishedFile {
  readonly job: FileJob;
  readonly result: FileResult;
  /** An earlier run had already written these rows. */
  readonly skipped: boolean;
}

export interface FailedFile {
  readonly job: FileJob;
  readonly error: InputError | WorkError;
}

export interface ReplayFilesOptions {
  readonly executor: Executor;
  readonly signal?: AbortSignal;
  readonly onProgress?: (progress: RunProgress) => void;
}

/** Equal for two requests exactly when their rows are. */
export function keyOf(request: RowRequest): string {
  const columns = request.columns.map(({ name, feature }) => [name, feature.key]);
  return sha256(JSON.stringify([buildHash(), { ...request, columns }]));
}

/** Runs each job that is not yet done. One file's failure does not stop the others. The jobs' order is kept. */
export async function replayFiles(
  jobs: readonly FileJob[],
  folder: RunFolder,
  { executor, signal, onProgress }: ReplayFilesOptions,
): Promise<{ finished: FinishedFile[]; failed: FailedFile[] }> {
  const outcomes = new Map<FileJob, FinishedFile | FailedFile>();
  for (const [job, result] of await receiptsOf(jobs)) {
    // A feature may have failed only because the machine was short of time or memory, so it gets another go.
    if (result?.summary.failures.length === 0) outcomes.set(job, { job, result, skipped: true });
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
        filesDone: outcomes.size,
        files: jobs.length,
      });
    };
    try {
      const result = await runRowsJob(executor, RUN_FILE, job, { signal, onProgress: report });
      await folder.withdrawReports();
      outcomes.set(job, { job, result, skipped: false });
      report({ records: result.summary.records, bytes: bytesOf(job) });
    } catch (error) {
      if (error instanceof ExecutorDown) throw error;
      outcomes.set(job, { job, error: naming(job.request.file.location, error) });
      report({ ...last, bytes: bytesOf(job) });
    }
  }
  await Promise.all(pending.map(replay));
  await folder.removeDrafts();
  signal?.throwIfAborted();

  // Workers write the rows, so only this shows that they are here, and that no other run has replaced them.
  for (const [job, result] of await receiptsOf(
    pending.filter((each) => "result" in (outcomes.get(each) ?? {})),
  )) {
    if (!result) outcomes.set(job, { job, error: astray(job) });
  }

  const inOrder = jobs.flatMap((job) => outcomes.get(job) ?? []);
  return {
    finished: inOrder.filter((file) => "result" in file),
    failed: inOrder.filter((file) => "error" in file),
  };
}

function receiptsOf(jobs: readonly FileJob[]): Promise<(readonly [FileJob, FileResult | undefined])[]> {
  const limit = pLimit(RECEIPTS_AT_ONCE);
  return Promise.all(jobs.map((job) => limit(async () => [job, await readReceipt(job.output)] as const)));
}

function astray({ request, output }: FileJob): WorkError {
  return new WorkError(
    `${output.location} is not what the worker made of ${request.file.location}. ` +
      "Check that no other run writes there, and that every machine shares that folder.",
  );
}

function bytesOf(job: FileJob): number {
  return job.request.file.bytes;
}

function naming(location: string, error: unknown): InputError | WorkError {
  const text = messageOf(error);
  const message = text.includes(nameOf(location)) ? text : `${location}: ${text}`;
  return new (error instanceof InputError ? InputError : WorkError)(message, { cause: error });
}
