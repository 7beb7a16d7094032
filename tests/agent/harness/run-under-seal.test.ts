import { join } from "node:path";
import { describe, expect, it } from "vitest";
import { BacktestHarness } from "../../../agent/harness/backtest-harness.js";
import { holdout } from "../../../agent/harness/holdout.js";
import type { ExperimentOverrides } from "../../../engine/experiment/experiment.js";
import { loadExperiment } from "../../../engine/experiment/load-experiment.js";
import { writeMarket } from "../../../engine/synth/write-market.js";
import { touchstone } from "../../support/cli.js";
import { scratchFolder } from "../../support/folders.js";
import { executor, lab, scripted } from "../lab.js";

const NO_TEST_SPLIT = { splits: { train: 0.8, validation: 0.2, test: 0 } };
const FIFTH_DAY = "2024-01-05T00:00:00Z";

/** A workspace in which research has sealed the last of five days. */
async function researched() {
  const { workspace, path, run, configure } = lab({ trials: 1 });
  const research = () => run(scripted([""]));
  await research();
  const harness = (overrides: ExperimentOverrides) =>
    BacktestHarness.fromYaml(path, overrides, { workspace: workspace.root });
  const backtest = async (overrides: ExperimentOverrides = {}) =>
    (await harness(overrides)).runDistributed(executor);
  return { workspace, path, configure, research, harness, backtest };
}

describe("a run on data that research has sealed", () => {
  it("gives no figure of it, and says why, though the experiment has no test split", async () => {
    const { workspace, path, configure, harness, backtest } = await researched();
    const usual = await backtest();
    expect(usual.warnings).toEqual([]);

    configure({}, NO_TEST_SPLIT);
    const { stdout, stderr } = await touchstone(["run", path, "--json"], { cwd: workspace.root });
    const { metrics } = JSON.parse(stdout);
    expect(metrics).toMatchObject({ sealed: { from: FIFTH_DAY }, features: usual.metrics.features });
    expect(stderr).toMatch(/has sealed .* from 2024-01-05 00:00:00 .*`touchstone holdout`/);
    const analysis = await (await harness({})).toAnalysis();
    expect((await analysis.getMetrics("base", { executor })).rows).toBe(usual.metrics.rows);
  });

  it("measures it once holdout has opened it", async () => {
    const { workspace, path, backtest } = await researched();
    expect((await backtest(NO_TEST_SPLIT)).metrics.files).toHaveLength(4);
    await holdout({ experiment: await loadExperiment(path), workspace, executor });
    const { metrics, warnings } = await backtest(NO_TEST_SPLIT);
    expect([metrics.sealed, metrics.files.length, warnings]).toEqual([null, 5, []]);
  });

  it("stays sealed when research is given other splits, until holdout opens it", async () => {
    const { workspace, path, configure, research, backtest } = await researched();
    configure({ trials: 1 }, NO_TEST_SPLIT);
    await research();
    expect((await backtest()).metrics.files).toHaveLength(4);
    const report = await holdout({ experiment: await loadExperiment(path), workspace, executor });
    expect(report.splits.test.from).toBe(Date.parse(FIFTH_DAY) / 1000);
    expect(report.warnings.join()).toMatch(/has sealed .* from 2024-01-05 00:00:00 .*whatever `splits` says/);
  });

  it("measures another market's rows of the same day", async () => {
    const { backtest } = await researched();
    const directory = join(scratchFolder(), "data");
    await writeMarket({ directory, seed: 2, days: 5, durationS: 300, eventRate: 3 });
    const { metrics, warnings } = await backtest({ ...NO_TEST_SPLIT, data_paths: [directory] });
    expect([metrics.files.length, warnings]).toEqual([5, []]);
  });
});
