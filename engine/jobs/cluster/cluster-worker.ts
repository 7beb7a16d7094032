import { hostname } from "node:os";
import { setTimeout } from "node:timers/promises";
import { type Job, Worker } from "bullmq";
import type { Redis } from "ioredis";
import { InputError, messageOf } from "../../errors.js";
import type { Executor, Task, TaskFunction } from "../executor.js";
import type { JobProgress } from "../../rows/task-context.js";
import { filesOf } from "../job-files.js";
import { type PackedError, packError } from "../messages.js";
import { findFile, isUrl, nameOf } from "../../storage/list-files.js";
import {
  decode,
  encode,
  FINISHED,
  jobChannel,
  type JobOrder,
  type JobOutcome,
  PREFIX,
  queueName,
  thisBuild,
  workerChannel,
} from "./protocol.js";
import { RedisServer } from "./redis-server.js";

/** A job whose worker has not renewed its lock for this long goes to another. */
const LOCK_S = 15;
const STALL_CHECK_S = 5;
const MAX_STALLS = 3;
const PULSE_MS = 500;
const CLOSE_MS = 3000;

type QueuedJob = Job<string, string>;
type Log = (sentence: string) => void;

/** Takes jobs from Redis and hands them to an executor on this machine, whose processes hold no secrets. */
export class ClusterWorker {
  readonly #name = `${hostname()}:${process.pid}`;
  readonly #commands: Redis;
  readonly #subscriber: Redis;
  readonly #executor: Executor;
  readonly #log: Log;
  readonly #worker: Worker<string, string>;
  #closed = false;

  private constructor(commands: Redis, subscriber: Redis, executor: Executor, log: Log) {
    this.#commands = commands;
    this.#subscriber = subscriber;
    this.#executor = executor;
    this.#log = log;
    this.#worker = new Worker(queueName(), (job, _, cancelled) => this.#process(job, cancelled), {
      connection: commands,
      prefix: PREFIX,
      concurrency: executor.concurrency,
      lockDuration: LOCK_S * 1000,
      stalledInterval: STALL_CHECK_S * 1000,
      maxStalledCount: MAX_STALLS,
      runRetryDelay: 1000,
    });
    const announce = (job?: QueuedJob): void =>
      void Promise.allSettled([commands.publish(jobChannel(job?.id ?? ""), FINISHED)]);
    this.#worker
      .on("completed", announce)
      .on("failed", announce)
      .on("lockRenewalFailed", (ids) => ids.forEach((id) => this.#worker.cancelJob(id)))
      .on("stalled", () => log("A job whose worker went silent is back in the queue."))
      .on("error", (error) => {
        // An outage is mentioned once, and not at each try.
        if (commands.status === "ready" && !("syscall" in error) && !this.#closed)
          log(`Redis: ${error.message}`);
      });
  }

  /** The caller closes it, and then the executor. */
  static async start(url: string, executor: Executor, log: Log): Promise<ClusterWorker> {
    const server = new RedisServer(url);
    const { commands, subscriber } = await server.connect();
    const worker = new ClusterWorker(commands, subscriber, executor, log);
    const card = { name: worker.#name, build: thisBuild(), slots: executor.concurrency };
    subscriber.on("message", (_, build: string) =>
      log(`Refusing jobs from ${build}: this is ${card.build}.`),
    );
    const watch = (): unknown =>
      commands.once("reconnecting", () => {
        log(`Redis at ${server.name} has gone. Waiting for it.`);
        commands.once("ready", () => (log("Redis is back."), watch()));
      });
    watch();
    try {
      await worker.#worker.waitUntilReady();
      await subscriber.subscribe(workerChannel(server.database, card));
    } catch (error) {
      await worker.close();
      throw new InputError(`Redis at ${server.name} cannot be used: ${messageOf(error)}`);
    }
    log(
      `Worker ${card.name} is listening at ${server.name}, for up to ${card.slots} at once. It runs ${card.build}.`,
    );
    return worker;
  }

  /** Hands back the jobs that are running, so that other workers take them at once. */
  async close(): Promise<void> {
    this.#closed = true;
    this.#subscriber.disconnect();
    const closing = this.#worker.close(this.#commands.status !== "ready");
    this.#worker.cancelAllJobs();
    await Promise.race([closing, setTimeout(CLOSE_MS, undefined, { ref: false })]);
    this.#commands.disconnect();
  }

  async #process(job: QueuedJob, cancelled?: AbortSignal): Promise<string> {
    const { module, input, ...limits } = decode(job.data) as JobOrder;
    const file = filesOf(input).inputs.at(0);
    const title = file ? `${nameOf(module)} of ${file.location}` : nameOf(module);
    const started = performance.now();
    const stop = new AbortController();
    cancelled?.addEventListener("abort", () => stop.abort());

    // A job that outlived its driver could overwrite the rows of a later run, so it goes on only while it is heard.
    let progress: JobProgress = { records: 0, bytes: 0 };
    let unheardMs = 0;
    const workspaceStatus = async (): Promise<void> => {
      const listeners = await this.#commands.publish(jobChannel(job.id ?? ""), encode(progress));
      if (listeners === 0) stop.abort();
      unheardMs = 0;
    };
    const timer = setInterval(() => {
      if (unheardMs === 0) void Promise.allSettled([workspaceStatus()]);
      if ((unheardMs += PULSE_MS) > LOCK_S * 1000) stop.abort();
    }, PULSE_MS);

    try {
      await workspaceStatus();
      if (this.#closed) stop.abort();
      stop.signal.throwIfAborted();
      await this.#checkFiles(input);
      this.#log(`Started ${title}.`);
      const task: Task<TaskFunction<unknown, unknown>> = { module };
      const onProgress = (now: JobProgress): void => void (progress = now);
      const output = await this.#executor.run(task, input, { ...limits, signal: stop.signal, onProgress });
      const outcome = encode({ kind: "done", output, progress });
      this.#log(`Finished ${title} in ${((performance.now() - started) / 1000).toFixed(2)} s.`);
      return outcome;
    } catch (cause) {
      const error = packError(cause);
      const outcome: JobOutcome = stop.signal.aborted
        ? { kind: "dropped" }
        : { kind: "failed", error, progress };
      this.#log(outcome.kind === "dropped" ? `Dropped ${title}.` : `Failed ${title}: ${error.message}`);
      const hasTriesLeft = job.attemptsMade + 1 < (job.opts.attempts ?? 1);
      // BullMQ retries a job that throws.
      if (outcome.kind === "failed" && hasTriesLeft && mayPass(error)) throw cause;
      return encode(outcome);
    } finally {
      clearInterval(timer);
    }
  }

  /** A path means the same file here as on the driver only if it is shared. */
  async #checkFiles(input: unknown): Promise<void> {
    for (const { location, bytes } of filesOf(input).inputs.filter((file) => !isUrl(file.location))) {
      const found = await findFile(location);
      if (found && found.bytes === (bytes ?? found.bytes)) continue;
      throw new InputError(
        `${location} ${found ? "has another size" : "does not exist"} on worker ${this.#name}. ` +
          "Keep data and results in S3, or at a path that every machine shares.",
      );
    }
  }
}

/** Whether another try could end otherwise. Bad input, and a feature that hangs or swells, fail anywhere. */
function mayPass(error: PackedError): boolean {
  return error.kind === "lost" ? error.reason === "crash" : error.kind === "work" || error.kind === "other";
}
