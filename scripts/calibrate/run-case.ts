import { mkdtemp, rm } from "node:fs/promises";
import { tmpdir } from "node:os";
import { join } from "node:path";
import type { Trial } from "../../agent/ledger/trial.js";
import { research } from "../../agent/loop/research.js";
import { openStudy, type Study } from "../../agent/study/study.js";
import { METRICS } from "../../analysis/evidence/passes/passes.js";
import type { SplitName } from "../../analysis/splits/splits.js";
import { figuresOf } from "../../analysis/statistics/figures-of.js";
import type { HorizonFigures } from "../../analysis/statistics/figures.js";
import { WorkError } from "../../engine/errors.js";
import { parseExperiment } from "../../engine/experiment/load-experiment.js";
import { LocalPool } from "../../engine/jobs/local-pool.js";
import { loadModule } from "../../engine/registry/load-module.js";
import { writeMarket } from "../../engine/synth/write-market.js";
import { workspaceAt } from "../../engine/workspace.js";
import type { Case } from "./plan.js";

/** Two-sided 5% for a normal. */
const NAIVE_T = 1.96;

export interface CaseResult extends Case {
  readonly trialsRun: number;
  /** Trials that got figures on train. */
  readonly measured: number;
  readonly validationTests: number;
  /** A run stops at its first promotion. */
  readonly promoted: boolean;
  /** Whether the promoted feature's interval on the test split lies on the side found on train. */
  readonly confirmed: boolean;
  /** Whether t-tests that count rows as independent would have passed a candidate, on train and again on validation. */
  readonly naive: boolean;
  readonly seconds: number;
}

/** Runs the real loop, with the built-in search and every default, in a workspace of its own. */
export async function runCase(item: Case): Promise<CaseResult> {
  const started = performance.now();
  const workspace = workspaceAt(await mkdtemp(join(tmpdir(), "touchstone-calibration-")));
  const executor = new LocalPool({ workers: 1, cacheDirectory: workspace.cache });
  let study: Study | undefined;
  try {
    await writeMarket({ ...item.market, directory: join(workspace.root, "data") });
    const keys = {
      id: "calibration",
      data_paths: ["data"],
      target_s: [10],
      evidence: item.unscreened ? { min_train_t: 0 } : {},
      research: { proposer: "search", trials: item.trials, seed: item.market.seed },
    };
    const experiment = parseExperiment(JSON.stringify(keys), join(workspace.root, "calibration.yaml"));

    const trials: Trial[] = [];
    const done = new AbortController();
    const summary = await research({
      ...{ experiment, workspace, executor, signal: done.signal },
      onProgress(event) {
        if (event.kind !== "settled") return;
        trials.push(event.trial);
        if (event.trial.status === "promoted") done.abort();
      },
    });
    const promoted = trials.find(({ status }) => status === "promoted");
    // A run that broke off would count as one that made no false discovery.
    if (!promoted && trials.length < item.trials) {
      throw new WorkError(
        `Seed ${item.market.seed} stopped after ${trials.length} trials: ${summary.stopped_because}.`,
      );
    }

    study = await openStudy({ experiment, workspace, executor });
    return {
      ...item,
      trialsRun: trials.length,
      measured: trials.filter(({ train }) => train !== undefined).length,
      validationTests: summary.error_budget.tests,
      promoted: promoted !== undefined,
      confirmed: promoted !== undefined && (await isConfirmed(study, promoted)),
      naive: await naiveWouldPromote(study, trials),
      seconds: (performance.now() - started) / 1000,
    };
  } finally {
    study?.close();
    await executor.close();
    await rm(workspace.root, { recursive: true, force: true });
  }
}

async function figuresIn(study: Study, trial: Trial, split: SplitName): Promise<HorizonFigures | undefined> {
  const feature = study.registry.bind(await loadModule(trial.source, study.executor));
  const { result } = await study.judge.data.sweep(METRICS, split, [{ name: "candidate", feature }], {});
  return result && figuresOf(result)[0].horizons[0];
}

async function isConfirmed(study: Study, trial: Trial): Promise<boolean> {
  const pearson = (await figuresIn(study, trial, "test"))?.pearson;
  if (!pearson || !trial.train) return false;
  return trial.train.correlation > 0 ? pearson.low > 0 : pearson.high < 0;
}

function naiveT(figures: HorizonFigures | undefined): number {
  const r = figures?.pearson?.value ?? 0;
  return r * Math.sqrt(Math.max(0, (figures?.rows ?? 0) - 2) / (1 - r * r));
}

async function naiveWouldPromote(study: Study, trials: readonly Trial[]): Promise<boolean> {
  for (const trial of trials) {
    const onTrain = naiveT(study.ledger.trials.detail(trial.id)?.evidence?.train.figures?.horizons[0]);
    if (Math.abs(onTrain) <= NAIVE_T) continue;
    if (Math.sign(onTrain) * naiveT(await figuresIn(study, trial, "validation")) > NAIVE_T) return true;
  }
  return false;
}
