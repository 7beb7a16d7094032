import { rm } from "node:fs/promises";
import { join } from "node:path";
import { execa } from "execa";
import { WorkError } from "../../engine/errors.js";
import { installedPath } from "../../engine/installation.js";
import { chooseCores } from "../../engine/jobs/cores.js";
import type { Task } from "../../engine/jobs/executor.js";
import { LocalPool } from "../../engine/jobs/local-pool.js";
import type { FeatureColumn } from "../../engine/replay/runtime/feature-module.js";
import { workspaceAt } from "../../engine/workspace.js";
import { openRegistry } from "../../sandbox/open-registry.js";
import { baselineColumns } from "./features.js";
import { type Bench, type Figure, mediansOf, millions, times } from "./measure.js";
import type timeReplay from "./replay.task.js";
import type { ReplayTiming } from "./replay.task.js";

export const TIMED_REPLAY: Task<typeof timeReplay> = { module: "scripts/bench/replay" };
const FEATURE_COUNTS = [1, 4, 16];

async function compile(name: string, folder: string): Promise<string> {
  const source = installedPath("scripts/bench/baselines", `${name}.cpp`);
  await execa(process.env.CXX ?? "g++", [
    "-O3",
    "-march=native",
    "-std=c++17",
    source,
    "-o",
    join(folder, name),
  ]);
  return join(folder, name);
}

/** The sums are added in different orders, so they may differ in their last digits. */
export function requireAgreement([first, ...others]: readonly ReplayTiming[]): void {
  const close = (a: number, b: number): boolean => Math.abs(a - b) <= 1e-9 * Math.max(1, Math.abs(a));
  for (const other of others) {
    if (other.rows === first.rows && first.sums.every((sum, column) => close(sum, other.sums[column])))
      continue;
    throw new WorkError(`The engines disagree:\n${JSON.stringify(first)}\n${JSON.stringify(other)}`);
  }
}

/** Every engine gets the same records in memory, and one and the same core. */
export async function replaySpeed({ workload, folder, rounds, scale }: Bench): Promise<Figure[]> {
  const repeats = workload.repeatsFor(10e6 * scale);
  const rate = (seconds: number): string => `${millions(workload.recordsIn(repeats) / seconds)}/s`;
  const path = join(folder, "records");
  await workload.write(path, repeats);
  const programs = [await compile("usual", folder), await compile("flat", folder)];
  const core = String(chooseCores(1)[0].id);
  const pool = new LocalPool({ workers: 1, pin: true });
  const replay = (columns: readonly FeatureColumn[], period: number | "event"): Promise<ReplayTiming> =>
    pool.run(TIMED_REPLAY, { path, request: { columns, clock: { period, maxGapS: 600 } } });

  try {
    const figures: Figure[] = [];
    for (const count of FEATURE_COUNTS) {
      const timings: ReplayTiming[] = [];
      const keep = (timing: ReplayTiming): number => timings[timings.push(timing) - 1].seconds;
      const baseline = (program: string) => async () =>
        keep(
          JSON.parse(
            (await execa("taskset", ["-c", core, program, path, String(count)])).stdout,
          ) as ReplayTiming,
        );
      const touchstone = async (): Promise<number> =>
        keep(await replay(await baselineColumns(count, pool), "event"));
      const [ours, usual, flat] = await mediansOf(rounds, [touchstone, ...programs.map(baseline)]);
      requireAgreement(timings);
      figures.push({
        measure: `Replay against the usual C++, ${count} ${count === 1 ? "feature" : "features"}`,
        result: times(usual / ours),
        bound: { text: "≥ 1.0×", met: usual >= ours },
        detail: `${rate(ours)}; usual ${rate(usual)}; flat arrays ${rate(flat)}`,
      });
    }

    const library = (await openRegistry(workspaceAt(folder), pool)).columns();
    const clocks = [1e9, "event" as const].map(
      (period) => async () => (await replay(library, period)).seconds,
    );
    const [eachSecond, eachEvent] = await mediansOf(1, clocks);
    const detail = `a row each second; ${rate(eachEvent)} with a row at every event`;
    return [
      ...figures,
      { measure: `Replay, all ${library.length} built-in features`, result: rate(eachSecond), detail },
    ];
  } finally {
    await pool.close();
    await rm(path);
  }
}
