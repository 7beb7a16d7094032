import { rm } from "node:fs/promises";
import { join } from "node:path";
import { execa } from "execa";
import { WorkError } from "../../engine/errors.js";
import { installedPath } from "../../engine/installation.js";
import { chooseCores } from "../../engine/jobs/cores.js";
import type { Task } from "../../engine/jobs/executor.js";
import { LocalPool } from "../../engine/jobs/local-pool.js";
import type { FeatureColumn } from "../../engine/replay/runtime/feature-module.js";
import { counted } from "../../engine/text/numbers.js";
import { workspaceAt } from "../../engine/workspace.js";
import { openRegistry } from "../../sandbox/open-registry.js";
import { baselineColumns } from "./features.js";
import { type Bench, type Figure, mediansOf, millions, times } from "./measure.js";
import type timeReplay from "./replay.task.js";
import type { ReplayTiming } from "./replay.task.js";

export const TIMED_REPLAY: Task<typeof timeReplay> = { module: "scripts/bench/replay" };
const FEATURE_COUNTS = [1, 4, 16, 64];
const MAX_BOUNDED_COUNT = 16;
/** Against the usual C++. The library's is against that with one feature. */
const BOUNDS = { first: 1.1, again: 2, library: 0.25 };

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
  const cache = { directory: join(folder, "traces"), maxBytes: 2 ** 31 };
  const replay = (
    columns: readonly FeatureColumn[],
    period: number | "event",
    again: boolean = false,
  ): Promise<ReplayTiming> =>
    pool.run(TIMED_REPLAY, {
      path,
      request: { columns, clock: { period, maxGapS: 600 } },
      cache: again ? cache : undefined,
    });
  const baseline = async (program: string, count: number): Promise<ReplayTiming> =>
    JSON.parse((await execa("taskset", ["-c", core, program, path, String(count)])).stdout) as ReplayTiming;

  try {
    const tracing = await replay([], "event", true);
    const figures: Figure[] = [];
    const repeated: Figure[] = [];
    for (const count of FEATURE_COUNTS) {
      const timings: ReplayTiming[] = [];
      const keep = (timing: ReplayTiming): number => timings[timings.push(timing) - 1].seconds;
      const touchstone = (again: boolean) => async (): Promise<number> => {
        const timing = await replay(await baselineColumns(count, pool), "event", again);
        if (again && !timing.fromTraces)
          throw new WorkError("The cache did not serve a replay. Is the disk full?");
        return keep(timing);
      };
      const [ours, again, usual, flat] = await mediansOf(count > MAX_BOUNDED_COUNT ? 1 : rounds, [
        touchstone(false),
        touchstone(true),
        ...programs.map((program) => async () => keep(await baseline(program, count))),
      ]);
      requireAgreement(timings);
      const features = counted(count, "feature");
      const bounds = count > MAX_BOUNDED_COUNT ? undefined : BOUNDS;
      figures.push({
        measure: `Replay against the usual C++, ${features}`,
        ...judged(usual / ours, bounds?.first),
        detail: `${rate(ours)}; usual ${rate(usual)}; flat arrays ${rate(flat)}${bounds ? "" : "; one round"}`,
      });
      repeated.push({
        measure: `Replayed again from the cache, ${features}`,
        ...judged(usual / again, bounds?.again),
        detail:
          rate(again) + (count === 1 ? `; the replay that filled the cache ${rate(tracing.seconds)}` : ""),
      });
    }

    // A set that has just been run would find its isolate warm, so another comes between two rounds.
    const library = (await openRegistry(workspaceAt(folder), pool)).columns();
    const [eachSecond, usual] = await mediansOf(rounds, [
      async () => (await replay(library, 1e9)).seconds,
      async () => {
        await replay([], "event", true);
        return (await baseline(programs[0], 1)).seconds;
      },
    ]);
    const eachEvent = (await replay(library, "event")).seconds;
    const whole = {
      measure: `All ${library.length} built-in features against the usual C++ with one`,
      ...judged(usual / eachSecond, BOUNDS.library),
      detail: `${rate(eachSecond)} with a row each second; ${rate(eachEvent)} with one at every event`,
    };
    return [...figures, ...repeated, whole];
  } finally {
    await pool.close();
    await rm(path);
    await rm(cache.directory, { recursive: true, force: true });
  }
}

function judged(ratio: number, least: number | undefined): Pick<Figure, "result" | "bound"> {
  return {
    result: times(ratio),
    bound: least === undefined ? undefined : { text: `≥ ${least}×`, met: ratio >= least },
  };
}
