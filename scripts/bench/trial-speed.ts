import { writeFile } from "node:fs/promises";
import { join } from "node:path";
import { research } from "../../agent/loop/research.js";
import { WorkError } from "../../engine/errors.js";
import { loadExperiment } from "../../engine/experiment/load-experiment.js";
import { LocalPool } from "../../engine/jobs/local-pool.js";
import { workspaceAt } from "../../engine/workspace.js";
import { Gatekeeper } from "../../sandbox/gatekeeper.js";
import { openRegistry } from "../../sandbox/open-registry.js";
import { baselineColumns } from "./features.js";
import { type Bench, type Figure, median, mediansOf, seconds, secondsFor } from "./measure.js";
import { TIMED_REPLAY } from "./replay-speed.js";

const HELD = 30;
const TRIALS = 31;

/** The real loop with the built-in search. The first trial, which computes the held columns, is left out. */
export async function trialSpeed({ workload, folder, rounds, scale }: Bench): Promise<Figure[]> {
  const repeats = workload.repeatsFor(1e6 * scale);
  const [file, records, path] = ["trial.dbn.zst", "trial-records", "trial.yaml"].map((name) =>
    join(folder, name),
  );
  await workload.write(file, repeats);
  await workload.write(records, repeats);
  const workspace = workspaceAt(join(folder, "trials"));
  const executor = new LocalPool({ cacheDirectory: workspace.cache });
  try {
    const [bare] = await mediansOf(rounds, [
      async () => {
        const request = { columns: await baselineColumns(1, executor), clock: { period: 1e9, maxGapS: 600 } };
        return (await executor.run(TIMED_REPLAY, { path: records, request })).seconds;
      },
    ]);

    const held = (await openRegistry(workspace, executor)).list().slice(0, HELD);
    const features = held.map(({ module }) => ({ id: module.id }));
    const settings = { trials: TRIALS, tune: false };
    await writeFile(
      path,
      JSON.stringify({ id: "bench", data_paths: [file], target_s: [10], features, research: settings }),
    );
    const settledAt: number[] = [];
    await research({
      experiment: await loadExperiment(path),
      workspace,
      executor,
      onProgress: ({ kind }) => void (kind === "settled" && settledAt.push(performance.now() / 1000)),
    });

    const trials = settledAt.slice(1).map((time, index) => time - settledAt[index]);
    const [trial, limit] = [median(trials), 3 * bare + 0.5];
    const hourly = Math.round((3600 * trials.length) / trials.reduce((sum, time) => sum + time));
    const detail = `bare replay ${seconds(bare)}; ${hourly.toLocaleString("en-US")} trials an hour`;
    const bound = { text: `≤ ${seconds(limit)}`, met: trial <= limit };
    return [
      { measure: `One trial, 1M records, ${HELD} features held`, result: seconds(trial), bound, detail },
    ];
  } finally {
    await executor.close();
  }
}

/** Every built-in feature once, after one that warms the compiler and the worker. */
export async function assessmentSpeed({ folder }: Bench): Promise<Figure[]> {
  const executor = new LocalPool({ workers: 1 });
  try {
    const registry = await openRegistry(workspaceAt(folder), executor);
    const gatekeeper = new Gatekeeper({ executor, registry });
    const taken: number[] = [];
    for (const { module } of registry.list()) {
      const assess = async (): Promise<void> => {
        if (!(await gatekeeper.assess(module.source)).accepted)
          throw new WorkError(`${module.id} was rejected.`);
      };
      taken.push(await secondsFor(assess));
    }
    const [cold, ...warm] = taken;
    const detail = `slowest ${seconds(Math.max(...warm))}; the first, cold, ${seconds(cold)}`;
    const bound = { text: "< 0.5 s", met: median(warm) < 0.5 };
    return [{ measure: "Warm assessment", result: seconds(median(warm)), bound, detail }];
  } finally {
    await executor.close();
  }
}
