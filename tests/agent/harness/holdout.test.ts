import { copyFileSync, existsSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { beforeAll, describe, expect, it } from "vitest";
import { holdout, type HoldoutReport } from "../../../agent/harness/holdout.js";
import { Ledger } from "../../../agent/ledger/ledger.js";
import { research } from "../../../agent/loop/research.js";
import { loadModel } from "../../../analysis/models/model.js";
import { writeMarket } from "../../../engine/synth/write-market.js";
import { workspaceAt } from "../../../engine/workspace.js";
import { experimentIn, flowSource, NOISE, PLANTED, SIGNAL } from "../../analysis/evidence/planted-market.js";
import { touchstone } from "../../support/cli.js";
import { scratchFolder } from "../../support/folders.js";
import { scratchPool } from "../../support/pool.js";
import { fenced, standInEndpoint } from "../../support/stand-in-endpoint.js";

const executor = scratchPool({ cacheDirectory: scratchFolder() });
const FEATURES = [{ id: "depth_imbalance" }];
const REPLIES = [
  flowSource("cancels", NOISE),
  flowSource("small_trades", SIGNAL),
  flowSource("sizes", "event.size"),
];

/** Research with a stand-in model, then with the search, on the planted market or with another last day. */
async function researched(otherTestDay: boolean) {
  const workspace = workspaceAt(scratchFolder());
  const { files } = await writeMarket({ ...PLANTED, directory: join(workspace.root, "data") });
  if (otherTestDay) {
    const other = await writeMarket({
      seed: 99,
      days: 5,
      durationS: 1000,
      eventRate: 3,
      directory: scratchFolder(),
    });
    copyFileSync(other.files[4], files[4]);
  }
  const { baseUrl, requests } = await standInEndpoint(REPLIES.map(fenced));
  const trials = [];
  for (const settings of [
    { model: "stand-in", open_with_scan: false, base_url: baseUrl, trials: 3 },
    // Under review, so that a sharper find cannot replace the feature that is scored below.
    { trials: 2, promotion: "review" },
  ]) {
    const { experiment } = await experimentIn(workspace.root, {
      features: FEATURES,
      research: { ...settings, tune: false },
    });
    const { run } = await research({ experiment, workspace, executor });
    trials.push(
      ...Ledger.read(workspace, ({ trials }) => trials.ofRun(run).map(({ id }) => trials.detail(id)!)),
    );
  }
  const { experiment } = await experimentIn(workspace.root, { features: FEATURES });
  return {
    prompts: requests.map(({ body }) => body),
    decisions: trials.map(({ source, status, reason, evidence }) => ({ source, status, reason, evidence })),
    report: await holdout({ experiment, workspace, executor }),
    workspace,
  };
}

let planted: Awaited<ReturnType<typeof researched>>;
let changed: typeof planted;

beforeAll(async () => {
  planted = await researched(false);
  changed = await researched(true);
}, 300_000);

describe("the test split", () => {
  it("can be replaced without changing a prompt or a decision", () => {
    expect(planted.prompts).toHaveLength(3);
    expect(planted.decisions.map(({ status }) => status)).toContain("promoted");
    expect(changed.prompts).toEqual(planted.prompts);
    expect(changed.decisions).toEqual(planted.decisions);
  });

  it("is what holdout scores, with a model that it had no part in", async () => {
    const onTest = ({ promoted }: HoldoutReport) =>
      promoted.find(({ name }) => name === "small_trades")!.test;
    expect(onTest(planted.report).horizons[0].pearson!.low).toBeGreaterThan(0);
    expect(onTest(changed.report).horizons[0].pearson!.low).toBeLessThan(0);
    const [a, b] = [planted.report.model!, changed.report.model!];
    expect(await loadModel(b.path)).toEqual(await loadModel(a.path));
    expect(b.walk_forward).toEqual(a.walk_forward);
    expect(b.test.r2).toBeLessThan(a.test.r2!);
  });
});

describe("touchstone holdout", () => {
  const run = (keys: string) => {
    const { root } = planted.workspace;
    writeFileSync(join(root, "other.yaml"), `id: renamed\ndata_paths: [data]\ntarget_s: [10]\n${keys}`);
    return touchstone(["holdout", "other.yaml", "--workers", "1"], { cwd: root });
  };
  const openings = () => Ledger.read(planted.workspace, ({ data }) => data.openings().length);

  it("counts the openings of the same data, whatever the experiment is called", async () => {
    expect(planted.report.openings).toBe(1);
    const { stdout, exitCode } = await run("features: [{ id: small_trades }]");
    expect(exitCode).toBe(0);
    expect(stdout).toMatch(/^small_trades +10s +\+0\.\d+ ± /m);
    expect(stdout).toContain("Openings of this test data: 2");
    expect(existsSync(join(planted.workspace.runs, "models", "renamed.json"))).toBe(true);
  });

  it("opens nothing when there is no test data", async () => {
    const before = openings();
    const { stderr, exitCode } = await run("splits: { train: 0.6, validation: 0.4, test: 0 }");
    expect(exitCode).toBe(2);
    expect(stderr).toContain("`splits.test` is 0");
    expect(openings()).toBe(before);
  });
});
