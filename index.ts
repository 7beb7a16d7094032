// Whatever is exported here stays supported: see "What stays supported" in docs/architecture.md.

// Experiments, and where they run.
export { InputError, WorkError } from "./engine/errors.js";
export type { Experiment } from "./engine/experiment/experiment.js";
export { loadExperiment } from "./engine/experiment/load-experiment.js";
export { type Workspace, workspaceAt } from "./engine/workspace.js";
export type { Executor } from "./engine/jobs/executor.js";
export { LocalPool } from "./engine/jobs/local-pool.js";
export { Cluster } from "./engine/jobs/cluster/cluster.js";
export { fetchTardis } from "./engine/fetch/fetch-tardis.js";
export { writeMarket } from "./engine/synth/write-market.js";

// The harnesses.
export { BacktestHarness } from "./agent/harness/backtest-harness.js";
export type { RunResult } from "./analysis/run/run-experiment.js";
export { AnalysisHarness } from "./analysis/harness/analysis-harness.js";
export type { Transform } from "./analysis/harness/lineage.js";
export { Correlation, type Rows, type Statistic } from "./analysis/harness/statistic.js";
export { exactInteger, pl } from "./engine/data/table/polars.js";

// The gatekeeper.
export { Gatekeeper } from "./sandbox/gatekeeper.js";
export { openRegistry } from "./sandbox/open-registry.js";
export type { Finding, Verdict } from "./sandbox/findings/verdict.js";

// The loop, and what follows it.
export { research, type ResearchOptions, type ResearchResult } from "./agent/loop/research.js";
export { markouts, scan } from "./agent/harness/scan.js";
export type { Answer, Assignment, Candidate, Proposer, RunContext } from "./agent/proposers/proposer.js";
export type { History, PastTrial } from "./agent/proposers/history.js";
export { listTrials } from "./agent/ledger/list-trials.js";
export type { Trial } from "./agent/ledger/trial.js";
export { simulate } from "./agent/harness/simulate.js";
export type { Simulation } from "./analysis/trading/results/simulation.js";
export { holdout, type HoldoutReport } from "./agent/harness/holdout.js";
export { type CombinedModel, loadModel } from "./analysis/models/model.js";
export { forecast } from "./analysis/models/forecast.js";
export { memberModel } from "./analysis/models/member-model.js";
export { fitForecast } from "./agent/harness/forecast.js";
export type { ForecastReport } from "./agent/forecast/forecast-report.js";
export type { Comparison, Lift } from "./analysis/models/comparison.js";
export { dataset, type DatasetReport } from "./agent/harness/dataset.js";
export { live, type LiveEvent, type LiveRow } from "./agent/harness/live.js";
export type { LiveOptions } from "./agent/harness/open-live.js";
