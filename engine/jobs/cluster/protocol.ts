/*
 * What a driver and its workers share in Redis:
 *
 *   a BullMQ queue for each build   jobs and their outcomes
 *   a channel for each worker       its name describes the worker, so listing channels counts the workers
 *   a channel for each job          the driver listens for progress; once nobody does, the job is dropped
 *
 * A subscription ends with its process, so nobody is waited for after being killed.
 */
import { deserialize, serialize } from "node:v8";
import { compressFrame, decompressFrame } from "../../data/bytes/zstd.js";
import { InputError } from "../../errors.js";
import { buildHash, VERSION } from "../../installation.js";
import type { JobOptions } from "../executor.js";
import type { JobProgress } from "../../rows/task-context.js";
import type { PackedError } from "../messages.js";
import { sha256 } from "../../storage/local/hash.js";

export const PREFIX = "touchstone";
/** Sent on a job's channel once BullMQ holds its outcome. Any other message is progress. */
export const FINISHED = "finished";
const MAX_MB = 64;

export interface JobOrder extends Pick<JobOptions, "deadlineS" | "memoryCapMb"> {
  readonly module: string;
  readonly input: unknown;
}

export type JobOutcome =
  | { readonly kind: "done"; readonly output: unknown; readonly progress?: JobProgress }
  | { readonly kind: "failed"; readonly error: PackedError; readonly progress?: JobProgress }
  /** The worker is stopping, or lost touch with the driver. A driver that is still there sends the job again. */
  | { readonly kind: "dropped" };

/** Every version must be able to read this, to say who refuses whom. */
export interface WorkerCard {
  readonly name: string;
  readonly build: string;
  readonly slots: number;
}

/** What must match for the same job to give the same bits. V8's `Math` can differ between Node's majors. */
export function thisBuild(): string {
  return `Touchstone ${VERSION} (build ${buildHash().slice(0, 8)}) on Node ${parseInt(process.versions.node)}`;
}

export function queueName(): string {
  return `jobs-${sha256(thisBuild()).slice(0, 16)}`;
}

export function jobChannel(id: string): string {
  return `${PREFIX}:job:${id}`;
}

/** Channels are common to all of a server's databases, so the name says which. */
export function workerChannel(database: number, card: WorkerCard | "*"): string {
  return `${PREFIX}:worker:${database}:${card === "*" ? card : JSON.stringify(card)}`;
}

export function cardOf(channel: string): WorkerCard {
  return JSON.parse(channel.slice(channel.indexOf("{"))) as WorkerCard;
}

/** BullMQ stores JSON, which has no bigints, typed arrays or NaN. */
export function encode(value: JobOrder | JobOutcome | JobProgress): string {
  const bytes = serialize(value);
  if (bytes.length <= MAX_MB * 2 ** 20) return compressFrame(bytes, 1).toString("base64");
  throw new InputError(
    `A job or its result takes ${Math.ceil(bytes.length / 2 ** 20)} MB, and at most ${MAX_MB} MB may cross Redis. ` +
      "Keep rows out of transforms and of a statistic's fields and states.",
  );
}

export function decode(text: string): unknown {
  return deserialize(decompressFrame(Buffer.from(text, "base64")));
}
