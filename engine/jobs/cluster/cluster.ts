import { setImmediate, setTimeout } from "node:timers/promises";
import type { Redis } from "ioredis";
import pLimit from "p-limit";
import { InputError, messageOf, WorkError } from "../../errors.js";
import {
  type Executor,
  ExecutorDown,
  type InputOf,
  type JobOptions,
  type OutputOf,
  type Task,
  type TaskFunction,
} from "../executor.js";
import { unpackError } from "../messages.js";
import { counted } from "../../text/numbers.js";
import type { WorkerDirectory } from "./worker-directory.js";
import type { JobQueue } from "./job-queue.js";
import type { JobOutcome } from "./protocol.js";
import type { RedisServer } from "./redis-server.js";

export interface ClusterOptions {
  /** The most jobs to run at once. The default is as many as the workers can take. */
  readonly concurrency?: number;
  /** How long jobs wait, in seconds, when Redis or the last worker goes away. The default is 60. */
  readonly patienceS?: number;
  /** Told when workers come and go, and of an outage. */
  readonly onNotice?: (sentence: string) => void;
}

/** Enough for workers that were started along with the driver. */
const FIRST_WAIT_S = 10;
/** Seconds without an answer before an outage is mentioned. */
const SILENT_S = 3;
const MAX_DROPS = 20;
const CLOSE_MS = 2000;

/** Runs jobs on the machines where `touchstone worker` listens to the same Redis. */
export class Cluster implements Executor {
  readonly #server: RedisServer;
  readonly #connections: readonly Redis[];
  readonly #queue: JobQueue;
  readonly #directory: WorkerDirectory;
  readonly #options: ClusterOptions;
  readonly #limit = pLimit(1);
  readonly #watch = setInterval(() => this.#tick(), 1000);
  /** One for each job that is in Redis. */
  readonly #running = new Set<AbortController>();
  /** Why jobs are refused at present. */
  #down?: WorkError;
  #patienceS: number;
  #onStaffed?: () => void;
  // Seconds are counted in ticks, so that a pause of this process is not taken for an outage.
  #silentS = 0;
  #unstaffedS = 0;
  #notice?: string;
  #closed = false;

  private constructor(
    server: RedisServer,
    connections: Redis[],
    queue: JobQueue,
    directory: WorkerDirectory,
    options: ClusterOptions,
  ) {
    this.#server = server;
    this.#connections = connections;
    this.#queue = queue;
    this.#directory = directory;
    this.#options = options;
    this.#patienceS = Math.min(FIRST_WAIT_S, options.patienceS ?? Infinity);
  }

  /** Rejects if Redis cannot be reached, or no worker of this version listens. The caller closes it. */
  static async connect(url: string, options: ClusterOptions = {}): Promise<Cluster> {
    const { concurrency = 1 } = options;
    if (!Number.isInteger(concurrency) || concurrency < 1)
      throw new InputError(`\`concurrency\` is ${concurrency}. Give a whole number of 1 or more.`);
    // Loaded only now, so that importing the library costs a local run nothing.
    const [{ RedisServer }, { JobQueue }, { WorkerDirectory }] = await Promise.all([
      import("./redis-server.js"),
      import("./job-queue.js"),
      import("./worker-directory.js"),
    ]);
    const server = new RedisServer(url);
    const { commands, subscriber } = await server.connect();
    const queue = new JobQueue(commands, subscriber);
    const cluster = new Cluster(
      server,
      [commands, subscriber],
      queue,
      new WorkerDirectory(server, commands),
      options,
    );
    try {
      const staffed = new Promise<void>((resolve) => (cluster.#onStaffed = resolve));
      cluster.#count();
      await cluster.#whileUp(undefined, () => staffed);
    } catch (error) {
      await cluster.close();
      throw error;
    }
    cluster.#patienceS = options.patienceS ?? 60;
    return cluster;
  }

  /** It follows the workers as they come and go. */
  get concurrency(): number {
    return Math.max(1, Math.min(this.#directory.slots, this.#options.concurrency ?? Infinity));
  }

  run<Run extends TaskFunction<never, unknown>>(
    { module }: Task<Run>,
    input: InputOf<Run>,
    { signal, onProgress, deadlineS, memoryCapMb }: JobOptions = {},
  ): Promise<OutputOf<Run>> {
    return this.#limit(() =>
      this.#whileUp(signal, async (stop) => {
        const order = { module, input, deadlineS, memoryCapMb };
        let outcome: JobOutcome;
        let drops = 0;
        do {
          if (drops++ === MAX_DROPS)
            throw new WorkError(
              `A job was dropped ${MAX_DROPS} times. See the workers' logs, and check that Redis is one steady server.`,
            );
          outcome = await this.#queue.send(order, stop, onProgress).catch((error: unknown) => {
            if (error instanceof WorkError || error instanceof InputError) throw error;
            throw new ExecutorDown(`Redis at ${this.#server.name} did not take a job: ${messageOf(error)}`);
          });
        } while (outcome.kind === "dropped");
        if (outcome.progress) onProgress?.(outcome.progress);
        if (outcome.kind === "failed") throw unpackError(outcome.error);
        return outcome.output as OutputOf<Run>;
      }),
    );
  }

  /** Jobs that are not done reject, and their workers drop them. The workers go on listening. */
  async close(): Promise<void> {
    if (this.#closed) return;
    this.#closed = true;
    clearInterval(this.#watch);
    this.#refuseJobs(new WorkError("The cluster was closed before this job was done."));
    // Lets those jobs ask for their own removal.
    await setImmediate();
    const tidied = Promise.allSettled([this.#queue.tidy().then(() => this.#queue.close())]);
    await Promise.race([tidied, setTimeout(CLOSE_MS, undefined, { ref: false })]);
    for (const connection of this.#connections) connection.disconnect();
  }

  /** Rejects as soon as the caller aborts or the cluster is down, even if `work` is waiting for Redis. */
  async #whileUp<T>(signal: AbortSignal | undefined, work: (stop: AbortSignal) => Promise<T>): Promise<T> {
    signal?.throwIfAborted();
    if (this.#down) throw this.#down;
    const own = new AbortController();
    const stop = signal ? AbortSignal.any([signal, own.signal]) : own.signal;
    const stopped = new Promise<never>((_, reject) => (stop.onabort = () => reject(stop.reason as Error)));
    this.#running.add(own);
    try {
      return await Promise.race([stopped, work(stop)]);
    } finally {
      stop.onabort = null;
      this.#running.delete(own);
    }
  }

  #tick(): void {
    if (this.#silentS++ === 0) this.#count();
    const isSilent = this.#silentS > Math.min(SILENT_S, this.#patienceS);
    const silence = `Redis at ${this.#server.name} has stopped answering.`;
    if (++this.#unstaffedS > this.#patienceS) {
      const cause = isSilent ? `${silence} Bring it back, and run this again.` : this.#directory.absence;
      this.#refuseJobs(new ExecutorDown(cause));
    } else if (isSilent) this.#say(`${silence} Waiting up to ${this.#patienceS} s for it.`);
  }

  #count(): void {
    const taken = this.#directory.take().then(() => {
      if (this.#closed) return;
      const { workers, slots, refusals } = this.#directory;
      if (slots === 0)
        return this.#say(`Waiting up to ${this.#patienceS} s for a worker at ${this.#server.name}.`);
      this.#unstaffedS = 0;
      this.#down = undefined;
      // Twice the slots keeps every worker fed, and Redis small however many files there are.
      this.#limit.concurrency = Math.min(2 * slots, this.#options.concurrency ?? Infinity);
      const size = `${counted(workers.length, "worker")} at ${this.#server.name}, for ${counted(this.concurrency, "job")} at once.`;
      this.#say(refusals ? `${size} ${refusals}` : size);
      this.#onStaffed?.();
      void Promise.allSettled([this.#queue.tidy()]);
    });
    void taken
      .catch((error: unknown) =>
        this.#say(`Redis at ${this.#server.name} did not list its workers: ${messageOf(error)}`),
      )
      .finally(() => (this.#silentS = 0));
  }

  #refuseJobs(reason: WorkError): void {
    this.#down = reason;
    for (const job of this.#running) job.abort(reason);
  }

  #say(notice: string): void {
    if (notice !== this.#notice && !this.#closed) this.#options.onNotice?.(notice);
    this.#notice = notice;
  }
}
