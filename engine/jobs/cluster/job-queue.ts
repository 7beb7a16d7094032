import { randomUUID } from "node:crypto";
import { Queue } from "bullmq";
import type { Redis } from "ioredis";
import { WorkError } from "../../errors.js";
import type { JobOptions } from "../executor.js";
import type { JobProgress } from "../../rows/task-context.js";
import {
  decode,
  encode,
  FINISHED,
  jobChannel,
  type JobOrder,
  type JobOutcome,
  PREFIX,
  queueName,
} from "./protocol.js";

/** How often a job is looked up, in case its notice was missed or Redis has forgotten it. */
const LOOK_MS = 3000;
/** An outcome is removed when it is read. This is for those whose driver has died. */
const KEPT = { age: 3600 };
/** BullMQ copies each outcome into a log of events, which nothing here reads. */
const EVENTS_KEPT = 16;

/** The driver's end of the queue. Every call waits while Redis is away. */
export class JobQueue {
  readonly #queue: Queue<string, string>;
  readonly #subscriber: Redis;
  readonly #listeners = new Map<string, (message: string) => void>();
  readonly #removals = new Set<Promise<unknown>>();

  constructor(commands: Redis, subscriber: Redis) {
    this.#queue = new Queue(queueName(), {
      connection: commands,
      prefix: PREFIX,
      defaultJobOptions: {
        attempts: 3,
        backoff: { type: "exponential", delay: 1000 },
        removeOnComplete: KEPT,
        removeOnFail: KEPT,
      },
    });
    // An outage is noticed, and reported once, by the cluster.
    this.#queue.on("error", () => undefined);
    this.#subscriber = subscriber;
    subscriber.on("message", (channel: string, message: string) => this.#listeners.get(channel)?.(message));
  }

  /** Sends one job and waits for what becomes of it. A job that Redis has lost counts as dropped. */
  async send(
    order: JobOrder,
    signal: AbortSignal,
    onProgress: JobOptions["onProgress"],
  ): Promise<JobOutcome> {
    const jobId = randomUUID();
    const channel = jobChannel(jobId);
    let isDue = false;
    let wake = (): void => undefined;
    const rouse = (): void => {
      isDue = true;
      wake();
    };
    this.#listeners.set(channel, (message) =>
      message === FINISHED ? rouse() : onProgress?.(decode(message) as JobProgress),
    );
    const timer = setInterval(rouse, LOOK_MS).unref();
    signal.addEventListener("abort", rouse);
    try {
      await this.#subscriber.subscribe(channel);
      signal.throwIfAborted();
      await this.#queue.add(order.module, encode(order), { jobId });
      for (;;) {
        await new Promise<void>((resolve) => (isDue ? resolve() : (wake = resolve)));
        isDue = false;
        signal.throwIfAborted();
        const outcome = await this.#outcomeOf(jobId);
        if (outcome) return outcome;
      }
    } finally {
      clearInterval(timer);
      signal.removeEventListener("abort", rouse);
      this.#listeners.delete(channel);
      // A job that is running cannot be removed. Its worker drops it on finding that nobody listens.
      const removal = Promise.allSettled([this.#subscriber.unsubscribe(channel), this.#queue.remove(jobId)]);
      this.#removals.add(removal);
      void removal.then(() => this.#removals.delete(removal));
    }
  }

  /** Waits until Redis holds nothing of the jobs that have ended. */
  async tidy(): Promise<void> {
    await Promise.all(this.#removals);
    await this.#queue.trimEvents(EVENTS_KEPT);
  }

  close(): Promise<void> {
    return this.#queue.close();
  }

  async #outcomeOf(id: string): Promise<JobOutcome | undefined> {
    const state = await this.#queue.getJobState(id);
    if (state !== "completed" && state !== "failed" && state !== "unknown") return undefined;
    const job = await this.#queue.getJob(id);
    if (!job || state === "unknown") return { kind: "dropped" };
    if (state === "completed") return decode(job.returnvalue) as JobOutcome;
    throw new WorkError(
      `The cluster gave up on this job: ${job.failedReason}. See the workers' logs, and whether their machines run out of memory.`,
    );
  }
}
