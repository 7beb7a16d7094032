import { machineCache } from "../../../engine/storage/local/machine-cache.js";
import { defineCommand } from "../options/command.js";
import { type ExecutorOptions, withExecutorOptions } from "../options/executor-options.js";
import { note } from "../terminal/output.js";

const command = defineCommand(
  "worker",
  "Run the jobs that `run --redis` and `research --redis` send, until it is stopped.",
  "worker --redis redis://queue.internal:6379",
).requiredOption("--redis <url>", "redis://[user:password@]host[:port][/database], or rediss:// for TLS");

export default withExecutorOptions(command).action(
  async ({ redis, workers, pin }: ExecutorOptions & { readonly redis: string }) => {
    const [{ LocalPool }, { ClusterWorker }] = await Promise.all([
      import("../../../engine/jobs/local-pool.js"),
      import("../../../engine/jobs/cluster/cluster-worker.js"),
    ]);
    const log = (sentence: string): void => note(`${new Date().toISOString()} ${sentence}`);
    const pool = new LocalPool({ workers, pin, cacheDirectory: machineCache() });
    if (pool.pinning) log(pool.pinning);
    const worker = await ClusterWorker.start(redis, pool, log);
    await new Promise((resolve) => process.once("SIGINT", resolve).once("SIGTERM", resolve));
    await worker.close();
    await pool.close();
    log("Stopped.");
    // If Redis is away, BullMQ is still waiting for it.
    process.exit();
  },
);
