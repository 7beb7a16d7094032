// Times the same small job on this machine's pool and through Redis, in turns.
// Usage: npm run bench:cluster -- REDIS_URL [s3://bucket/scratch], where no other worker listens.
import { mkdtemp, readFile, rm } from "node:fs/promises";
import { loadavg, tmpdir } from "node:os";
import { join } from "node:path";
import { RunFolder } from "../../analysis/run/run-folder.js";
import { RUN_FILE } from "../../analysis/run/tasks.js";
import { ClusterWorker } from "../../engine/jobs/cluster/cluster-worker.js";
import { Cluster } from "../../engine/jobs/cluster/cluster.js";
import { encode } from "../../engine/jobs/cluster/protocol.js";
import { InputError } from "../../engine/errors.js";
import { listDataFiles } from "../../engine/experiment/list-data-files.js";
import { parseExperiment } from "../../engine/experiment/load-experiment.js";
import { rowRequest } from "../../engine/experiment/row-request.js";
import type { Executor } from "../../engine/jobs/executor.js";
import { LocalPool } from "../../engine/jobs/local-pool.js";
import { targetName } from "../../engine/rows/row-batch.js";
import { writeFileAtomically } from "../../engine/storage/atomic-file.js";
import { joinLocation } from "../../engine/storage/files.js";
import { writeMarket } from "../../engine/synth/write-market.js";
import { workspaceAt } from "../../engine/workspace.js";
import { openRegistry } from "../../sandbox/open-registry.js";
import { formatTable, print } from "../cli/terminal/output.js";

const WARM_UP = 5;
const ROUNDS = 30;

interface Case {
  readonly name: string;
  readonly job: unknown;
  readonly run: () => Promise<unknown>;
  /** In milliseconds: the whole job, the part outside the pool, and the CPU of this process. */
  readonly times: number[][];
}

const [url, bucket] = process.argv.slice(2) as (string | undefined)[];
if (!url) throw new InputError("Give a Redis URL at which no worker listens.");
const folder = await mkdtemp(join(tmpdir(), "touchstone-"));
const workspace = workspaceAt(folder);
const pool = new LocalPool({ workers: 1, cacheDirectory: workspace.cache });

// This process is both the driver and the worker's host, so its CPU time is that of both ends.
let inPoolMs = 0;
const timedPool: Executor = {
  concurrency: 1,
  run(task, input, options) {
    const started = performance.now();
    return pool.run(task, input, options).finally(() => (inPoolMs = performance.now() - started));
  },
  close: () => pool.close(),
};
const worker = await ClusterWorker.start(url, timedPool, () => undefined);
const cluster = await Cluster.connect(url);

try {
  const { files } = await writeMarket({ directory: folder, days: 1, durationS: 600, eventRate: 3 });
  const columns = (await openRegistry(workspace, pool)).columns();

  async function caseOf(name: string, executor: Executor, root: string): Promise<Case> {
    const data = joinLocation(root, "day.dbn.zst");
    await writeFileAtomically(data, await readFile(files[0]));
    const keys = { id: "overhead", data_paths: [data], target_s: [10], sample: "1s" };
    const experiment = parseExperiment(JSON.stringify(keys), join(folder, "overhead.yaml"));
    const job = {
      request: rowRequest(experiment, (await listDataFiles(experiment))[0], columns),
      schema: {
        features: columns.map((column) => column.name),
        targets: experiment.target_s.map(targetName),
      },
      output: [(await RunFolder.open(root)).output("day", "parquet", name)],
    };
    return { name, job, run: () => executor.run(RUN_FILE, job), times: [] };
  }

  const cases = [
    await caseOf("local pool", timedPool, join(folder, "a")),
    await caseOf("Redis", cluster, join(folder, "b")),
  ];
  if (bucket) cases.push(await caseOf("Redis and S3", cluster, bucket));
  for (let round = -WARM_UP; round < ROUNDS; round++) {
    for (const { run, times } of cases) {
      const [started, cpu] = [performance.now(), process.cpuUsage()] as const;
      await run();
      const [ms, { user, system }] = [performance.now() - started, process.cpuUsage(cpu)] as const;
      if (round >= 0) times.push([ms, ms - inPoolMs, (user + system) / 1000]);
    }
  }

  const median = (values: number[]): string => values.toSorted((a, b) => a - b)[ROUNDS >> 1].toFixed(1);
  const rows = cases.map(({ name, times }) => [
    name,
    ...[0, 1, 2].map((at) => median(times.map((time) => time[at]))),
  ]);
  print(formatTable(["median ms", "job", "outside the pool", "CPU of both ends"], rows));
  const [sent, returned] = [cases[0].job, await cases[0].run()].map((output) =>
    Math.round(encode({ kind: "done", output }).length / 1000),
  );
  print(
    `${columns.length} features: ${sent} kB sent, ${returned} kB returned. Load average ${loadavg()[0].toFixed(1)}.`,
  );
} finally {
  await Promise.all([cluster.close(), worker.close()]);
  await pool.close();
  await rm(folder, { recursive: true, force: true });
}
