import { type Command, Option } from "commander";
import type { Executor, Task, TaskFunction } from "../../../engine/jobs/executor.js";
import type { Workspace } from "../../../engine/workspace.js";
import { wholeNumber } from "./command.js";
import { note } from "../terminal/output.js";

export interface ExecutorOptions {
  readonly workers?: number;
  readonly pin?: boolean;
  readonly redis?: string;
}

/** Adds the options that `openExecutor` reads. */
export function withExecutorOptions(command: Command): Command {
  return command
    .option(
      "--workers <n>",
      "how many worker processes to use (default: the cores available)",
      wholeNumber(1, 1024),
    )
    .option("--pin", "on Linux, give each worker a core of its own, isolated cores first");
}

/** Adds those options and `--redis`. */
export function withClusterOptions(command: Command): Command {
  const help =
    "run on the `touchstone worker`s that listen to this Redis; --workers then limits the jobs at once";
  return withExecutorOptions(command).addOption(new Option("--redis <url>", help).conflicts("pin"));
}

/** The caller closes it. A worker starts loading `firstTask` at once, while the caller gets its jobs ready. */
export async function openExecutor(
  { workers, pin, redis }: ExecutorOptions,
  workspace: Workspace,
  firstTask?: Task<TaskFunction<never, unknown>>,
): Promise<Executor> {
  if (redis !== undefined) {
    const { Cluster } = await import("../../../engine/jobs/cluster/cluster.js");
    return Cluster.connect(redis, { concurrency: workers, onNotice: note });
  }
  const { LocalPool } = await import("../../../engine/jobs/local-pool.js");
  const pool = new LocalPool({ workers, pin, cacheDirectory: workspace.cache });
  if (pool.pinning) note(pool.pinning);
  if (firstTask) pool.warm(firstTask);
  return pool;
}
