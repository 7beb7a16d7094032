import type { DataFrame } from "nodejs-polars";
import { AnalysisHarness } from "../../analysis/harness/analysis-harness.js";
import { type MarketSubsample, sampleMarket } from "../../analysis/harness/market-sample.js";
import { withExecutor } from "../../analysis/harness/with-executor.js";
import type { RunResult } from "../../analysis/run/run-experiment.js";
import type { Experiment, ExperimentOverrides } from "../../engine/experiment/experiment.js";
import { loadExperiment } from "../../engine/experiment/load-experiment.js";
import type { Executor } from "../../engine/jobs/executor.js";
import type { RowFormat } from "../../engine/rows/output/row-schema.js";
import { type Workspace, workspaceAt } from "../../engine/workspace.js";
import { findWorkspace } from "./find-workspace.js";
import { outputFolder, type RunControl, runInWorkspace } from "./run-in-workspace.js";

export interface BacktestOptions {
  /** The folder that holds your features. By default it is found as the command finds it. */
  readonly workspace?: string;
  /** Where the results go. The default is `runs/<id>` in the workspace. */
  readonly out?: string;
  readonly format?: RowFormat;
}

/** `touchstone run` as a library. It runs only features that the gatekeeper has accepted. */
export class BacktestHarness {
  readonly experiment: Experiment;
  readonly workspace: Workspace;
  readonly out: string;
  readonly #format: RowFormat;

  protected constructor(experiment: Experiment, { workspace, out, format = "parquet" }: BacktestOptions) {
    this.experiment = experiment;
    this.workspace = workspaceAt(workspace);
    this.out = outputFolder(this.workspace, experiment, out);
    this.#format = format;
  }

  static async fromYaml(
    path: string,
    overrides: ExperimentOverrides = {},
    options: BacktestOptions = {},
  ): Promise<BacktestHarness> {
    const experiment = await loadExperiment(path, overrides);
    if (options.workspace !== undefined) return new BacktestHarness(experiment, options);
    const { workspace, notice, warning = notice } = findWorkspace(path);
    if (warning) process.emitWarning(warning);
    return new BacktestHarness(experiment, { ...options, workspace: workspace.root });
  }

  /** Runs one file after another, in a single worker process. */
  runSequential(control: RunControl = {}): Promise<RunResult> {
    const pool = { workers: 1, cacheDirectory: this.workspace.cache };
    return withExecutor(undefined, (executor) => this.runDistributed(executor, control), pool);
  }

  /** Runs one job for each file. If any fails it rejects, once the others' results are on disk. */
  async runDistributed(executor: Executor, control: RunControl = {}): Promise<RunResult> {
    const { experiment, workspace, out } = this;
    const result = await runInWorkspace({
      ...control,
      experiment,
      workspace,
      executor,
      out,
      format: this.#format,
    });
    if (result.failure) throw result.failure;
    return result;
  }

  /** Raw records of the experiment's book. No run is needed. */
  getMarketSubsampledDf(options: MarketSubsample): Promise<DataFrame> {
    return sampleMarket(this.experiment, options);
  }

  /** Opens the rows of the last run. */
  toAnalysis(): Promise<AnalysisHarness> {
    return AnalysisHarness.open(this.out);
  }
}
