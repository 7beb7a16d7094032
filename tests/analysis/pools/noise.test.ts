import { join } from "node:path";
import { expect, it } from "vitest";
import { nextAlpha } from "../../../analysis/evidence/error-budget.js";
import { Judge } from "../../../analysis/evidence/judge.js";
import { listDataFiles } from "../../../engine/experiment/list-data-files.js";
import { parseExperiment } from "../../../engine/experiment/load-experiment.js";
import { writeMarket } from "../../../engine/synth/write-market.js";
import { workspaceAt } from "../../../engine/workspace.js";
import { openRegistry } from "../../../sandbox/open-registry.js";
import { scratchFolder } from "../../support/folders.js";
import { scratchPool } from "../../support/pool.js";

/** docs/pools.md reports 200. */
const RUNS = Number(process.env.POOLED_NOISE_RUNS ?? 20);
const executor = scratchPool({ cacheDirectory: scratchFolder() });

// The worst case: the books move almost as one, so does the feature, and no screen on train comes first.
it(
  "keeps the validation test's level on pools of highly correlated noise",
  { timeout: 20_000 * RUNS },
  async () => {
    const registry = await openRegistry(workspaceAt(scratchFolder()), executor);
    const [momentum] = registry.columns([{ id: "mid_momentum" }]);
    const alpha = nextAlpha(0.05, { tests: 0, charged: 0, spent: 0 });
    const ps: number[] = [];
    for (let seed = 220_001; seed <= 220_000 + RUNS; seed++) {
      const directory = scratchFolder();
      await writeMarket({
        directory,
        seed,
        days: 1,
        durationS: 600,
        eventRate: 2,
        instruments: 6,
        correlation: 0.95,
      });
      const keys = { id: "e", data_paths: ["."], instruments: "all", target_s: [2], sample: "1s" };
      const experiment = parseExperiment(JSON.stringify(keys), join(directory, "e.yaml"));
      const judge = await Judge.open({ experiment, files: await listDataFiles(experiment), executor });
      ps.push((await judge.validate(momentum, [], alpha)).p_value!);
    }
    const passes = (level: number) => ps.filter((p) => p < level).length;
    if (process.env.POOLED_NOISE_RUNS)
      console.log(`${passes(alpha)} of ${RUNS} passed at ${alpha}, and ${passes(0.2)} at 0.2.`);

    expect(ps.every((p) => p > 0 && p < 1)).toBe(true);
    // Three deviations above an exact test's count. Were the books taken as independent, 22% would pass at α.
    for (const level of [alpha, 0.2])
      expect(passes(level)).toBeLessThanOrEqual(RUNS * level + 3 * Math.sqrt(RUNS * level * (1 - level)));
  },
);
