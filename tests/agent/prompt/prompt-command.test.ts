import { copyFileSync, readdirSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, it, onTestFinished } from "vitest";
import { openStudy } from "../../../agent/study/study.js";
import { Explorer } from "../../../agent/tools/explorer.js";
import { studyContext } from "../../../agent/tools/context.js";
import { loadExperiment } from "../../../engine/experiment/load-experiment.js";
import { LocalPool } from "../../../engine/jobs/local-pool.js";
import { workspaceAt } from "../../../engine/workspace.js";
import { writeMarket } from "../../../engine/synth/write-market.js";
import { touchstone } from "../../support/cli.js";
import { scratchFolder } from "../../support/folders.js";
import { MARKET, plantedWorkspace } from "../llm/planted-market.js";

describe("touchstone prompt", () => {
  it("prints the API and the registry in an empty folder, with no key", async () => {
    const cwd = scratchFolder();
    const { stdout, exitCode } = await touchstone(["prompt", "--json"], { cwd });
    expect(exitCode).toBe(0);
    expect(JSON.parse(String(stdout)).prompt).toMatch(
      /export interface MarketEvent[^]*- depth_imbalance \(depth_levels=5\)/,
    );
    expect(readdirSync(cwd).filter((name) => !name.startsWith("."))).toEqual([]);
  });

  it("depends on the training days and on no later one", async () => {
    const { cwd, files } = await plantedWorkspace();
    const other = await writeMarket({ ...MARKET, seed: 2, eventRate: 30, directory: scratchFolder() });
    const experiment = await loadExperiment(join(cwd, "experiment.yaml"));
    const executor = new LocalPool({ workers: 1 });
    onTestFinished(() => executor.close());
    const promptWith = async (...days: number[]) => {
      for (const day of days) copyFileSync(other.files[day], files[day]);
      const study = await openStudy({ experiment, workspace: workspaceAt(cwd), executor });
      return studyContext(new Explorer(study)).finally(() => study.close());
    };
    const original = await promptWith();
    expect(original).toContain("Events a second");
    expect(original).not.toMatch(/synth|\d{4}-\d\d-\d\d/i);
    expect(await promptWith(3, 4)).toBe(original);
    expect(await promptWith(2)).not.toBe(original);
  });
});
