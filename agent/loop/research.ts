import type { Comparison, Lift } from "../../analysis/models/comparison.js";
import { studyLift } from "../forecast/study-lift.js";
import { InputError } from "../../engine/errors.js";
import { modelsOf } from "../../engine/experiment/model-schema.js";
import { proposerNameOf, type ResearchSettings } from "../../engine/experiment/research-schema.js";
import type { StopReason } from "../ledger/runs.js";
import type { Trial } from "../ledger/trial.js";
import { connectionFor } from "../llm/connection.js";
import { LiveRun } from "./live-run.js";
import { awaitDecision, promotePassed } from "./promotion.js";
import { Proposals } from "./proposals.js";
import { hasStoppedImproving, isBuiltOnBy, runIsEnding, testFinalists } from "./finalists.js";
import { runTrials } from "./run-trials.js";
import { Stopper } from "./stopper.js";
import type { Answer, Proposer } from "../proposers/proposer.js";
import { type Outlook, outlookOf } from "../study/outlook.js";
import { openStudy, type Study, type StudyOptions } from "../study/study.js";
import { type RunSummary, summaryOf } from "./summary.js";

export type ResearchEvent =
  | {
      readonly kind: "started";
      readonly summary: RunSummary;
      readonly resumed: boolean;
      readonly warnings: readonly string[];
      readonly outlook: Outlook;
      /** How many trials the run may have in all. */
      readonly trials: number;
    }
  /** It passed the screen on train, and waits for its family's validation test. */
  | { readonly kind: "shortlisted"; readonly summary: RunSummary; readonly trial: Trial }
  /** Its outcome is final. */
  | { readonly kind: "settled"; readonly summary: RunSummary; readonly trial: Trial }
  /** The loop has paused until a person decides on this trial. */
  | { readonly kind: "waiting"; readonly trial: Trial };

export interface ResearchOptions extends StudyOptions {
  /** Left out, they are the ones that the experiment names. */
  readonly proposers?: readonly Proposer<Answer>[];
  /** The run's total, in place of the experiment's. A resumed run remembers it. */
  readonly trials?: number;
  /** Continues the experiment's latest run. If it has none, one is started. */
  readonly resume?: boolean;
  /** Whether a person is at hand, so that `promotion: review` waits however long a decision takes. */
  readonly attended?: boolean;
  readonly onProgress?: (event: ResearchEvent) => void;
}

export interface ResearchResult extends RunSummary {
  /** What tripped the breaker. */
  readonly failure?: string;
  /** Of the promoted features, walk-forward before the test split. Null if there are none, or the run was stopped. */
  readonly lift: Lift | null;
  readonly comparison: Omit<Comparison, "gain"> | null;
  /** What the next test on this data could confirm. */
  readonly outlook: Outlook;
}

type Stop = { readonly because: StopReason; readonly failure?: string };

/** Proposes, checks, measures and promotes features until a budget is spent or `signal` ends the run. */
export async function research(options: ResearchOptions): Promise<ResearchResult> {
  if (!options.proposers) requireKeys(options.experiment.research);
  const stopper = new Stopper(options.workspace, options.signal);
  let study: Study | undefined;
  try {
    study = await stopper.beforeRun(() => openStudy({ ...options, signal: stopper.signal }));
    const opened = study;
    const proposers = options.proposers ?? (await stopper.beforeRun(() => proposersOf(opened)));
    return await runLoop(study, proposers, stopper, options);
  } finally {
    stopper.close();
    study?.close();
  }
}

async function loop(
  study: Study,
  run: LiveRun,
  proposers: readonly Proposer<Answer>[],
  options: ResearchOptions,
): Promise<Stop> {
  const { workspace, ledger, experiment } = study;
  const waitMinutes = experiment.research.review_wait_minutes ?? (options.attended ? Infinity : 0);
  const proposals = new Proposals(study, run, proposers);

  async function report(trials: AsyncIterable<Trial>): Promise<void> {
    for await (const trial of trials) {
      run.recordTime();
      const kind = trial.outcome === "finalist" ? "shortlisted" : "settled";
      options.onProgress?.({ kind, trial, summary: summaryOf(workspace, ledger, run.record) });
      if (trial.status !== "pending" || waitMinutes === 0) continue;
      options.onProgress?.({ kind: "waiting", trial });
      await awaitDecision(study, trial.id, Math.min(waitMinutes, run.secondsLeft / 60));
    }
  }

  await promotePassed(study, run.id);
  if (ledger.trials.open(run.id).length === 0)
    await report(testFinalists(study, run.id, hasStoppedImproving));
  for await (const batch of proposals) {
    await report(testFinalists(study, run.id, isBuiltOnBy(batch)));
    await report(runTrials(study, batch));
    await report(testFinalists(study, run.id, hasStoppedImproving));
  }
  await report(testFinalists(study, run.id, runIsEnding));
  return { because: proposals.limit, failure: proposals.failure };
}

/** Gives the loop a run to work in, and closes the run's record however the loop ends. */
async function runLoop(
  study: Study,
  proposers: readonly Proposer<Answer>[],
  stopper: Stopper,
  options: ResearchOptions,
): Promise<ResearchResult> {
  const { workspace, ledger, warnings } = study;
  if (proposers.length === 0) throw new InputError("Research needs at least one proposer.");
  const name = [...new Set(proposers.map((proposer) => proposer.name))].join(", ");
  const resumed = options.resume ? LiveRun.resume(study, name, options.trials) : undefined;
  const run = resumed ?? LiveRun.start(study, name, options.trials);

  let stop: Stop;
  let comparison: ResearchResult["comparison"] = null;
  try {
    await run.writeManifest();
    const summary = summaryOf(workspace, ledger, run.record);
    options.onProgress?.({
      kind: "started",
      summary,
      resumed: run === resumed,
      warnings,
      outlook: outlookOf(study),
      trials: run.trials,
    });
    stop = await loop(study, run, proposers, options);
    comparison = await studyLift(study).then((whole) => whole && { ...whole, gain: undefined });
  } catch (error) {
    if (!stopper.reason) {
      // Whatever broke the run may break its closing too, and the first error is the one to report.
      await run.stop("error").catch(() => undefined);
      throw error;
    }
    stop = { because: stopper.reason };
  }
  await run.stop(stop.because);
  return {
    ...summaryOf(workspace, ledger, run.record),
    failure: stop.failure,
    lift: comparison?.lift ?? null,
    comparison,
    outlook: outlookOf(study),
  };
}

/** Opening a study reads all of its data, which is a long wait to be told of a missing key. */
function requireKeys(settings: ResearchSettings): void {
  if (proposerNameOf(settings) === "llm")
    modelsOf(settings).forEach((model) => connectionFor(model, process.env));
}

async function proposersOf(study: Study): Promise<Proposer<Answer>[]> {
  if (proposerNameOf(study.experiment.research) === "llm") {
    return (await import("../llm/llm-proposer.js")).createLlmProposers(study);
  }
  const { createSearchProposer } = await import("../search/search-proposer.js");
  return [createSearchProposer(study)];
}
