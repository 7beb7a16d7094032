import { mkdir, rm, writeFile } from "node:fs/promises";
import { join } from "node:path";
import { execa } from "execa";
import { flowOf } from "../../analysis/scan/grammar/recipe.js";
import { writeModule } from "../../analysis/scan/grammar/write-module.js";
import { WorkError } from "../../engine/errors.js";
import { installedPath } from "../../engine/installation.js";
import { LocalPool } from "../../engine/jobs/local-pool.js";
import { workspaceAt } from "../../engine/workspace.js";
import { Gatekeeper } from "../../sandbox/gatekeeper.js";
import { openRegistry } from "../../sandbox/open-registry.js";
import {
  type Bench,
  type Figure,
  median,
  mediansOf,
  millions,
  seconds,
  secondsFor,
  times,
} from "./measure.js";

const DAYS = { all: 10, train: 6 };
const CANDIDATES = 64;
const BOUND = 0.13;

/** Decayed flows under one condition. Each round's differ, so that none is in the cache. */
function candidatesOf(round: number): string[] {
  return Array.from({ length: CANDIDATES }, (_, i) => {
    const condition = {
      attribute: i & 4 ? "level" : "size",
      isHigh: (i & 8) > 0,
      edge: i & 16 ? 2 : i & 4 ? 1 : 5,
      share: 0.5,
    } as const;
    const stream = (["adds", "cancels", "fills", "advances"] as const)[i % 4];
    return writeModule(
      flowOf({ stream, conditions: [condition], weight: "count" }, (i & 32 ? 3 : 20) + round / 100),
    );
  });
}

/** The whole of `touchstone evaluate`, gate included, once an earlier one has cached the baseline's columns. */
export async function candidateSpeed({ workload, folder, rounds, scale }: Bench): Promise<Figure[]> {
  const root = join(folder, "candidates");
  await mkdir(root);
  const repeats = workload.repeatsFor(10e6 * scale);
  const days = Array.from({ length: DAYS.all }, (_, day) => join(root, `day-${day}.dbn.zst`));
  for (const [day, path] of days.entries()) await workload.writeBusyDay(path, repeats, day);
  await writeFile(
    join(root, "bench.yaml"),
    JSON.stringify({
      id: "bench",
      data_paths: days,
      target_s: [10],
      splits: { train: 0.6, validation: 0.2, test: 0.2 },
    }),
  );

  let round = 0;
  let dropped = 0;
  async function evaluate(count: number): Promise<number> {
    const files = candidatesOf(round++)
      .slice(0, count)
      .map((source, i) => ({ source, path: join(root, `${i}.ts`) }));
    for (const { path, source } of files) await writeFile(path, source);
    const command = [
      installedPath("dist/scripts/touchstone.js"),
      "evaluate",
      "bench.yaml",
      "--json",
      ...files.map(({ path }) => path),
    ];
    return secondsFor(async () => {
      const { stdout } = await execa(process.execPath, command, { cwd: root });
      dropped = stdout.split('"dropped_early": true').length - 1;
    });
  }
  await evaluate(1);
  const [batch, zstd] = await mediansOf(Math.min(rounds, 3), [
    () => evaluate(CANDIDATES),
    () => secondsFor(() => execa("zstd", ["-dc", ...days.slice(0, DAYS.train)], { stdout: "ignore" })),
  ]);
  await rm(root, { recursive: true });
  const ratio = batch / CANDIDATES / zstd;
  return [
    {
      measure: `One of ${CANDIDATES} candidates against zstd -dc, ${millions(workload.recordsIn(DAYS.train * repeats))} training records`,
      result: times(ratio),
      bound: { text: `≤ ${BOUND}×`, met: ratio <= BOUND },
      detail: `${seconds(batch)} for all, of which ${dropped} dropped early; zstd ${seconds(zstd)}`,
    },
  ];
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
