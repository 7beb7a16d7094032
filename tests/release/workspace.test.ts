import { cpSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { openSqlite } from "../../agent/ledger/database.js";
import { afterAll, describe, expect, it } from "vitest";
import { ledgerPath } from "../../agent/ledger/ledger-path.js";
import { Ledger } from "../../agent/ledger/ledger.js";
import { readResearchManifest } from "../../agent/manifest/reproduce.js";
import { readFills, readSimulation } from "../../analysis/trading/results/store.js";
import { installedPath } from "../../engine/installation.js";
import * as touchstone from "../../index.js";
import { scratchFolder } from "../support/folders.js";

const SIMULATION = "planted-7b486d64";
const executor = new touchstone.LocalPool({ workers: 1 });
afterAll(() => executor.close());

function copyOfRelease() {
  const root = scratchFolder();
  cpSync(installedPath("tests/fixtures/releases/0.1.0"), root, { recursive: true });
  return touchstone.workspaceAt(root);
}

// The expected values are those that 0.1.0 printed while it made the workspace.
describe("a workspace of release 0.1.0, in another folder than it was made in", () => {
  const workspace = copyOfRelease();

  it("has its trials, decisions and holdout opening", () => {
    const trials = touchstone.listTrials(workspace, 1);
    expect(trials).toHaveLength(10);
    expect(trials[7]).toMatchObject({ status: "promoted", parents: [6], feature: { id: "large_adds" } });
    expect(() => touchstone.listTrials(workspace, 2)).toThrow(/has no run 2/);
    Ledger.read(workspace, (ledger) => {
      expect(ledger.trials.detail(8)?.evidence?.validation?.passed).toBe(true);
      expect(
        ledger.decisions
          .list()
          .map(({ kind }) => kind)
          .sort(),
      ).toEqual(["approve", "retire"]);
      expect(ledger.data.openings()).toHaveLength(1);
    });
  });

  it("has its promoted feature, and not its retired one", async () => {
    const registry = await touchstone.openRegistry(workspace, executor);
    const ids = registry.list().map(({ module }) => module.id);
    expect(registry.problems).toEqual([]);
    expect(ids).toContain("large_adds");
    expect(ids).not.toContain("spread");
  });

  it("has its rows, manifest, model and simulation", async () => {
    const analysis = await touchstone.AnalysisHarness.open(join(workspace.runs, "planted"));
    expect((await analysis.getExperiment().collect()).height).toBe(3000);
    expect((await analysis.getMetrics()).features[0].horizons[0].pearson?.value).toBeCloseTo(-0.106, 3);

    expect((await readResearchManifest(join(workspace.runs, "research.1.json"))).trials).toHaveLength(10);
    const model = await touchstone.loadModel(join(workspace.runs, "models/planted.json"));
    expect(model.features.map(({ name }) => name)).toEqual(["queue_imbalance", "large_adds"]);

    const simulation = (await readSimulation(workspace, SIMULATION))!;
    expect(simulation.net_pnl).toBe(9);
    expect(await readFills(workspace, simulation)).toHaveLength(50);
  });

  it("resumes its research, with the error budget as it was left", async () => {
    const path = join(workspace.experiments, "planted.yaml");
    const experiment = await touchstone.loadExperiment(path, { research: { trials: 11 } });
    const proposers = [{ name: "search", propose: () => Promise.resolve({ source: "", problem: "None." }) }];
    expect(
      await touchstone.research({ experiment, workspace, executor, proposers, resume: true }),
    ).toMatchObject({
      run: 1,
      trials: 11,
      promoted: ["large_adds"],
      error_budget: { tests: 3, spent: expect.closeTo(0.019, 3) },
      holdout_openings: 1,
    });
  });
});

describe("a newer format", () => {
  const REFUSAL = { name: "InputError", message: expect.stringMatching(/format 1000\b.*Upgrade/) };
  const openRun = (root: string) => touchstone.AnalysisHarness.open(join(root, "runs/planted"));

  it.each<[string, (root: string, path: string) => Promise<unknown>]>([
    ["runs/planted/manifest.json", openRun],
    ["runs/planted/metrics.json", openRun],
    ["runs/research.1.json", (_, path) => readResearchManifest(path)],
    ["runs/models/planted.json", (_, path) => touchstone.loadModel(path)],
    [
      `runs/simulations/${SIMULATION}/simulation.json`,
      (root) => readSimulation(touchstone.workspaceAt(root), SIMULATION),
    ],
  ])("is refused in %s", async (name, open) => {
    const { root } = copyOfRelease();
    const path = join(root, name);
    writeFileSync(path, JSON.stringify({ ...JSON.parse(readFileSync(path, "utf8")), version: 1000 }));
    await expect(open(root, path)).rejects.toMatchObject(REFUSAL);
  });

  it("is refused in the ledger, which is left as it was", () => {
    const workspace = copyOfRelease();
    openSqlite(ledgerPath(workspace)).exec("PRAGMA user_version = 1000").close();
    const before = readFileSync(ledgerPath(workspace));
    expect(() => touchstone.listTrials(workspace, 1)).toThrow(expect.objectContaining(REFUSAL));
    expect(readFileSync(ledgerPath(workspace)).equals(before)).toBe(true);
  });
});
