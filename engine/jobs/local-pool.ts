import { availableParallelism } from "node:os";
import pLimit, { type LimitFunction } from "p-limit";
import { cacheSettings } from "../rows/cache/settings.js";
import { WorkError } from "../errors.js";
import { chooseCores, type Core, describeCores } from "./cores.js";
import type { Executor, InputOf, JobOptions, OutputOf, Task, TaskFunction } from "./executor.js";
import type { TaskContext } from "../rows/task-context.js";
import { WorkerProcess } from "./worker-process.js";

export interface LocalPoolOptions {
  /** The cores available, by default. */
  readonly workers?: number;
  /** Where computed columns may be kept. With none, nothing is. */
  readonly cacheDirectory?: string;
  /** On Linux, gives each worker a core of its own. */
  readonly pin?: boolean;
}

/** Runs jobs on this machine. Workers start on first need, stay warm, and are replaced when lost. */
export class LocalPool implements Executor {
  readonly concurrency: number;
  /** A sentence on which cores were chosen, if workers are pinned. */
  readonly pinning: string | undefined;
  readonly #cache: TaskContext["cache"];
  readonly #cores: readonly Core[] | undefined;
  readonly #limit: LimitFunction;
  readonly #workers: (WorkerProcess | undefined)[] = [];
  /** Indexes into `workers`. The last to be freed is the warmest, and is used first. */
  readonly #idle: number[];
  #closed = false;

  constructor({ workers = availableParallelism(), cacheDirectory, pin }: LocalPoolOptions = {}) {
    this.concurrency = workers;
    this.#limit = pLimit(workers);
    this.#cache = cacheSettings(cacheDirectory);
    this.#cores = pin ? chooseCores(workers) : undefined;
    this.pinning = this.#cores && describeCores(this.#cores);
    this.#idle = Array.from({ length: workers }, (_, index) => workers - 1 - index);
  }

  /** Starts workers, and has them load a task, while the caller gets its jobs ready. */
  warm(task: Task<TaskFunction<never, unknown>>, workers: number = 1): void {
    for (const index of this.#idle.slice(-workers)) this.#workerAt(index).load(task.module);
  }

  run<Run extends TaskFunction<never, unknown>>(
    { module }: Task<Run>,
    input: InputOf<Run>,
    options: JobOptions = {},
  ): Promise<OutputOf<Run>> {
    return this.#limit(async () => {
      options.signal?.throwIfAborted();
      if (this.#closed) throw closedError();
      const [index] = this.#idle.splice(-1);
      try {
        return (await this.#workerAt(index).run(
          { type: "run", module, input, cache: this.#cache },
          options,
        )) as OutputOf<Run>;
      } finally {
        this.#idle.push(index);
      }
    });
  }

  async close(): Promise<void> {
    this.#closed = true;
    for (const worker of this.#workers) worker?.kill(closedError());
    await Promise.all(this.#workers.flatMap((worker) => worker?.gone ?? []));
  }

  #workerAt(index: number): WorkerProcess {
    const worker = this.#workers[index];
    return worker?.alive ? worker : (this.#workers[index] = new WorkerProcess(this.#cores?.[index].id));
  }
}

function closedError(): WorkError {
  return new WorkError("The workers were closed before this job was done.");
}
