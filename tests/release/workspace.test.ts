import { readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, it } from "vitest";
import { openSqlite } from "../../agent/ledger/database.js";
import { ledgerPath } from "../../agent/ledger/ledger-path.js";
import { Ledger } from "../../agent/ledger/ledger.js";
import { readResearchManifest, reproduce } from "../../agent/manifest/reproduce.js";
import { readFills, readSimulation } from "../../analysis/trading/results/store.js";
import { installedPath, VERSION } from "../../engine/installation.js";
import * as touchstone from "../../index.js";
import { scratchPool } from "../support/pool.js";
import { useWorkspace } from "./program.js";
import { copyOfRelease, RELEASES } from "./releases.js";

const executor = scratchPool({ workers: 1 });
const readJson = (path: string, revive?: (key: string, value: unknown) => unknown) =>
  JSON.parse(readFileSync(path, "utf8"), revive);
const butLastDigits = (_: string, value: unknown) =>
  typeof value === "number" ? expect.closeTo(value, 8) : value;

describe.each(RELEASES)("a workspace of release %s, in another folder than it was made in", (release) => {
  /** What the program gave under that release. */
  const answers = installedPath(`tests/release/answers/${release}.json`);

  it("gives a program written for 0.1.0 what that release gave it", async () => {
    const given = await useWorkspace(copyOfRelease(release).root);
    if (process.env.RECORD_ANSWERS && release === VERSION)
      writeFileSync(answers, `${JSON.stringify(given, null, 2)}\n`, { flag: "wx" });
    expect(given).toMatchObject(readJson(answers, butLastDigits));
  });

  it("has its decisions, and its simulation with every fill", async () => {
    const workspace = copyOfRelease(release);
    const kinds = Ledger.read(workspace, (ledger) => ledger.decisions.list().map(({ kind }) => kind));
    expect(new Set(kinds)).toEqual(new Set(["approve", "retire"]));

    const [name] = readdirSync(join(workspace.runs, "simulations"));
    const { net_pnl, fills } = readJson(join(workspace.runs, "simulations", name, "simulation.json"));
    const simulation = (await readSimulation(workspace, name))!;
    expect(simulation.net_pnl).toBe(net_pnl);
    expect(await readFills(workspace, simulation)).toHaveLength(fills);
  });

  it("has its models", async () => {
    const folder = join(copyOfRelease(release).runs, "models");
    const paths = readdirSync(folder).map((name) => join(folder, name));
    expect(paths).not.toEqual([]);
    for (const path of paths) expect(await touchstone.loadModel(path)).toMatchObject(readJson(path));
  });

  it("reproduces its run", async () => {
    const { root, runs } = copyOfRelease(release);
    const manifest = await readResearchManifest(join(runs, "research.1.json"));
    const results = await reproduce(manifest, { executor, dataPaths: [join(root, "data")] });
    expect(results.map(({ trial, identical }) => [trial, identical])).toEqual(
      manifest.trials.map(({ id }) => [id, true]),
    );
  });

  it("keeps its seal and its spent α against a new run with other splits", async () => {
    const workspace = copyOfRelease(release);
    // As the release had it before `holdout`.
    openSqlite(ledgerPath(workspace)).exec("DELETE FROM openings").close();
    const { resumed, budget, stored } = readJson(answers);
    const source = readFileSync(installedPath("features/trade_pressure.ts"), "utf8");

    const experiment = await touchstone.loadExperiment(join(workspace.experiments, "planted.yaml"), {
      id: "renamed",
      evidence: { min_train_t: 0 },
      splits: { train: 0.6, validation: 0.4, test: 0 },
      research: { trials: 1, tune: false },
    });
    const proposers = [{ name: "mine", propose: () => Promise.resolve({ source }) }];
    const { splits, warnings, error_budget } = await touchstone.research({
      experiment,
      workspace,
      executor,
      proposers,
    });
    expect(splits.validation.to).toBe(resumed.splits.test.from);
    expect(warnings.join()).toMatch(/sealed/);
    expect(error_budget.tests).toBe(budget.tests + 1);
    expect(error_budget.spent).toBeGreaterThanOrEqual(budget.spent);
    const { alpha } = Ledger.read(
      workspace,
      (ledger) => ledger.trials.detail(stored.trials.length + 1)!.evidence!.validation!,
    );
    expect(alpha).toBeLessThan(0.05 - budget.spent);
  });
});

describe("a newer format", () => {
  const REFUSAL = { name: "InputError", message: expect.stringMatching(/format 1000\b.*Upgrade/) };
  const SIMULATION = "planted-7b486d64";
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
    const { root } = copyOfRelease("0.1.0");
    const path = join(root, name);
    writeFileSync(path, JSON.stringify({ ...JSON.parse(readFileSync(path, "utf8")), version: 1000 }));
    await expect(open(root, path)).rejects.toMatchObject(REFUSAL);
  });

  it("is refused in the ledger, which is left as it was", () => {
    const workspace = copyOfRelease("0.1.0");
    openSqlite(ledgerPath(workspace)).exec("PRAGMA user_version = 1000").close();
    const before = readFileSync(ledgerPath(workspace));
    expect(() => touchstone.listTrials(workspace, 1)).toThrow(expect.objectContaining(REFUSAL));
    expect(readFileSync(ledgerPath(workspace)).equals(before)).toBe(true);
  });
});
