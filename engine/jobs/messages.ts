import { AddOnError } from "../add-ons.js";
import { InputError, messageOf, WorkError } from "../errors.js";
import type { FeatureFailure } from "../replay/runtime/feature-failure.js";
import { FeatureStuck } from "../replay/runtime/feature-stuck.js";
import type { DataFile } from "../storage/local/data-file.js";
import { ExecutorDown, WorkerLost } from "./executor.js";
import type { JobProgress, TaskContext } from "../rows/task-context.js";

/** What a worker, which has no credentials, asks its parent to do in S3. */
export type TransferCall =
  | { readonly method: "find"; readonly location: string }
  | { readonly method: "remove"; readonly location: string }
  | { readonly method: "fetch"; readonly files: readonly DataFile[] }
  | { readonly method: "upload"; readonly location: string; readonly path: string };

export type ToWorker =
  | {
      readonly type: "transferred";
      readonly id: number;
      readonly value?: unknown;
      readonly error?: PackedError;
    }
  | { readonly type: "load"; readonly module: string }
  | {
      readonly type: "run";
      readonly module: string;
      readonly input: unknown;
      readonly cache: TaskContext["cache"];
    };

export type FromWorker =
  /** The task's code is loaded and it begins. `rss` is in bytes. */
  | { readonly type: "started"; readonly rss: number }
  | { readonly type: "transfer"; readonly id: number; readonly call: TransferCall }
  | { readonly type: "progress"; readonly progress: JobProgress }
  | { readonly type: "done"; readonly output: unknown; readonly rss: number }
  | { readonly type: "failed"; readonly error: PackedError; readonly rss: number };

/** An error as plain data, since cloning one loses its class. */
export type PackedError = { readonly message: string; readonly stack?: string } & (
  | { readonly kind: "input" | "down" | "work" | "other" }
  | { readonly kind: "stuck"; readonly failure: FeatureFailure }
  | { readonly kind: "lost"; readonly reason: WorkerLost["reason"] }
);

export function packError(error: unknown): PackedError {
  const text = { message: messageOf(error), stack: error instanceof Error ? error.stack : undefined };
  if (error instanceof FeatureStuck) return { ...text, kind: "stuck", failure: error.failure };
  if (error instanceof WorkerLost) return { ...text, kind: "lost", reason: error.reason };
  // Every other job would fail alike, and one message is enough.
  if (error instanceof AddOnError) return { ...text, kind: "down" };
  return {
    ...text,
    kind: error instanceof InputError ? "input" : error instanceof WorkError ? "work" : "other",
  };
}

export function unpackError(packed: PackedError): Error {
  const error =
    packed.kind === "stuck"
      ? new FeatureStuck(packed.failure)
      : packed.kind === "lost"
        ? new WorkerLost(packed.reason, packed.message)
        : new { input: InputError, down: ExecutorDown, work: WorkError, other: Error }[packed.kind](
            packed.message,
          );
  error.stack = packed.stack;
  return error;
}
