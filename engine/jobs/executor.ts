import { WorkError } from "../errors.js";
import type { JobProgress, TaskContext } from "../rows/task-context.js";

/** The worker process ended, or was killed, before its job did. */
export class WorkerLost extends WorkError {
  override readonly name: string = "WorkerLost";
  readonly reason: "deadline" | "memory" | "crash";

  constructor(reason: WorkerLost["reason"], message: string) {
    super(message);
    this.reason = reason;
  }
}

/** No job can run, whatever it is: Redis or the last worker has been away for too long. */
export class ExecutorDown extends WorkError {
  override readonly name: string = "ExecutorDown";
}

/**
 * A task module's default export. Input and output must survive structured cloning. In S3, it can read
 * what has a `location` in its input, and write what the input's `output` names.
 */
export type TaskFunction<Input, Output> = (input: Input, context: TaskContext) => Promise<Output>;

/**
 * Names a task without loading it. `module` is a `.task.ts` file's path from the package root, less
 * that ending: `const score: Task<typeof scoreFile> = { module: "analysis/score-file" }`.
 */
export interface Task<Run extends TaskFunction<never, unknown>> {
  readonly module: string;
  /** Never set: it only carries the task's types. */
  readonly signature?: Run;
}

export type InputOf<Run extends TaskFunction<never, unknown>> = Parameters<Run>[0];
export type OutputOf<Run extends TaskFunction<never, unknown>> = Awaited<ReturnType<Run>>;

export interface JobOptions {
  readonly signal?: AbortSignal;
  readonly onProgress?: (progress: JobProgress) => void;
  /** The worker is killed if the job runs longer than this. */
  readonly deadlineS?: number;
  /** The worker is killed if its resident memory grows by more than this during the job. */
  readonly memoryCapMb?: number;
}

/** Runs jobs in worker processes, on this machine or on many. */
export interface Executor {
  /** How many jobs can run at once. More may be submitted: they wait their turn. */
  readonly concurrency: number;
  /** Rejects with the task's own `InputError`, `WorkError` or `FeatureStuck`, or with `WorkerLost`. */
  run<Run extends TaskFunction<never, unknown>>(
    task: Task<Run>,
    input: InputOf<Run>,
    options?: JobOptions,
  ): Promise<OutputOf<Run>>;
  close(): Promise<void>;
}
