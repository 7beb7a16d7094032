// The entry point of a worker process. It runs one job at a time.
import { pathToFileURL } from "node:url";
import { WorkError } from "../errors.js";
import { installedPath } from "../installation.js";
import { delegateTransfers } from "../storage/remote.js";
import type { TaskFunction } from "./executor.js";
import type { JobProgress } from "../rows/task-context.js";
import { type FromWorker, packError, type ToWorker, type TransferCall, unpackError } from "./messages.js";
import { reportResidentBytes } from "./resident-memory.js";

const PROGRESS_INTERVAL_MS = 100;

// An ordinary exit would wait for an isolate that is spinning.
const vanish = (): void => void process.kill(process.pid, "SIGKILL");

function send(message: FromWorker): void {
  process.send?.(message, undefined, undefined, (error) => error && vanish());
}

const awaited = new Map<number, (reply: Extract<ToWorker, { type: "transferred" }>) => void>();
let calls = 0;

function ask<T>(call: TransferCall): Promise<T> {
  const id = calls++;
  send({ type: "transfer", id, call });
  return new Promise((resolve, reject) => {
    awaited.set(id, ({ value, error }) => {
      awaited.delete(id);
      if (error) reject(unpackError(error));
      else resolve(value as T);
    });
  });
}

delegateTransfers({
  find: (location) => ask({ method: "find", location }),
  remove: (location) => ask({ method: "remove", location }),
  fetch: (files) => ask({ method: "fetch", files }),
  upload: (location, path) => ask({ method: "upload", location, path }),
});

async function loadTask(module: string): Promise<TaskFunction<unknown, unknown>> {
  if (!/^[a-z-]+(\/[a-z0-9-]+)+$/.test(module)) throw new WorkError(`"${module}" is not the name of a task.`);
  const url = pathToFileURL(installedPath("dist", `${module}.task.js`)).href;
  return ((await import(url)) as { default: TaskFunction<unknown, unknown> }).default;
}

async function run({ module, input, cache }: Extract<ToWorker, { type: "run" }>): Promise<void> {
  let reportedAt = -Infinity;
  let latest: JobProgress | undefined;
  function flush(): void {
    if (latest) send({ type: "progress", progress: latest });
    latest = undefined;
    reportedAt = performance.now();
  }
  function report(progress: JobProgress): void {
    latest = progress;
    if (performance.now() - reportedAt >= PROGRESS_INTERVAL_MS) flush();
  }

  try {
    const task = await loadTask(module);
    send({ type: "started", rss: process.memoryUsage.rss() });
    const output = await task(input, { cache, report });
    flush();
    send({ type: "done", output, rss: process.memoryUsage.rss() });
  } catch (error) {
    send({ type: "failed", error: packError(error), rss: process.memoryUsage.rss() });
  }
}

if (process.argv.includes("--report-memory")) reportResidentBytes();

process.on("message", (message: ToWorker) => {
  if (message.type === "transferred") return awaited.get(message.id)?.(message);
  // A task that fails to load says so when it is run.
  void (message.type === "run" ? run(message) : loadTask(message.module).catch(() => undefined));
});
process.on("disconnect", vanish);
if (!process.connected) vanish();
// Ctrl-C reaches the whole process group, and it is the parent that decides how to stop.
process.on("SIGINT", () => undefined);
