// A user's program, written against release 0.1.0. It must keep working as it is: never adapt it to a later one.
import { readdirSync } from "node:fs";
import { join } from "node:path";
import {
  AnalysisHarness,
  BacktestHarness,
  Correlation,
  type Executor,
  forecast,
  Gatekeeper,
  holdout,
  listTrials,
  loadExperiment,
  loadModel,
  LocalPool,
  openRegistry,
  pl,
  type Proposer,
  research,
  simulate,
  type Workspace,
  workspaceAt,
} from "touchstone";

const moduleOf = (value: string): string => `import { defineFeature } from "touchstone/feature";
export default defineFeature({ id: "mine", hypothesis: "A test.", create: () => ({ value: (book) => ${value} }) });`;

async function readStored(workspace: Workspace, executor: Executor) {
  const registry = await openRegistry(workspace, executor);
  const ids = registry.list().map(({ module }) => module.id);
  const analysis = await AnalysisHarness.open(join(workspace.runs, "planted"));
  const model = await loadModel(join(workspace.runs, "models/planted.json"));
  const { findings } = await new Gatekeeper({ executor, registry }).assess(moduleOf("Date.now()"));
  const ones = model.features.map(() => Float64Array.of(1));
  return {
    trials: listTrials(workspace, 1).map(({ id, status, parents, feature, train }) => {
      const name = feature?.id ?? "";
      return { id, status, parents, name, score: train?.score, isRegistered: ids.includes(name) };
    }),
    hasRetiredFeature: ids.includes("spread"),
    problems: registry.problems.length,
    rules: findings.map(({ rule }) => rule),
    rows: (await analysis.getExperiment().collect()).height,
    ic: (await analysis.getMetrics()).features[0].horizons[0].pearson,
    forecast: forecast(model, ones).returns[0],
  };
}

async function runAfresh(path: string, workspace: Workspace, executor: Executor) {
  const backtest = await BacktestHarness.fromYaml(path, { sample: "5s" }, { workspace: workspace.root });
  const { metrics } = await backtest.runDistributed(executor);
  const analysis = await backtest.toAnalysis();
  analysis.addExperiment("bid", (rows) => rows.filter(pl.col("queue_imbalance").gt(0)));
  const fit = await analysis.computeGlobalMetric("bid", new Correlation("queue_imbalance", "ret_10s"), {
    executor,
  });
  return { rows: metrics.rows, ic: metrics.features[0].horizons[0].pearson, onBid: fit.overall.correlation };
}

async function goOn(workspace: Workspace, executor: Executor) {
  const before = listTrials(workspace, 1);
  const loaded = await loadExperiment(join(workspace.experiments, "planted.yaml"), {
    research: { trials: before.length + 1, tune: false },
  });
  const signal = [before.find(({ status }) => status === "promoted")?.feature?.id ?? ""];
  const experiment = { ...loaded, trading: loaded.trading && { ...loaded.trading, signal } };
  const study = { experiment, workspace, executor };
  const source = moduleOf("book.bidCount(3) + book.askCount(3)");
  const proposer: Proposer = { name: "search", propose: () => Promise.resolve({ source }) };
  const resumed = await research({ ...study, proposers: [proposer], resume: true });
  const { run, trials, promoted, splits, error_budget, holdout_openings } = resumed;
  const { fills, gross_pnl, net_pnl } = await simulate(study);
  const opened = await holdout(study);
  return {
    resumed: { run, trials, promoted, splits, holdout_openings },
    budget: { tests: error_budget.tests, spent: error_budget.spent },
    added: listTrials(workspace, 1).at(-1)?.train,
    traded: { fills, gross_pnl, net_pnl },
    opened: { openings: opened.openings, ic: opened.promoted[0].test.horizons[0].pearson },
  };
}

/** Reads what the workspace holds, and then works on in it. */
export async function useWorkspace(root: string) {
  const workspace = workspaceAt(root);
  const executor = new LocalPool({ workers: 1, cacheDirectory: workspace.cache });
  try {
    const stored = await readStored(workspace, executor);
    const runs = [];
    for (const name of readdirSync(workspace.experiments).sort())
      runs.push(await runAfresh(join(workspace.experiments, name), workspace, executor));
    return { stored, runs, ...(await goOn(workspace, executor)) };
  } finally {
    await executor.close();
  }
}
