import { nextAlpha } from "../../analysis/evidence/error-budget.js";
import type { TrainEvidence } from "../../analysis/evidence/evidence.js";
import { FEATURE_ID } from "../../engine/registry/declaration.js";
import type { FeatureModule } from "../../engine/replay/runtime/feature-module.js";
import { sha256 } from "../../engine/storage/local/hash.js";
import { fingerprint } from "../../sandbox/fingerprint.js";
import type { Outcome, TrialFinding } from "../proposers/history.js";
import { exclusively } from "../ledger/lock.js";
import type { OpenTrial, TrialResult, Trial } from "../ledger/trial.js";
import { type Baseline, pinBaseline } from "../manifest/baseline.js";
import { stage, unstage } from "../promotion/staging.js";
import type { Study } from "../study/study.js";
import { declaredId, withId } from "./edit-module.js";
import { measure, type Measured, trainFiguresOf, tuned } from "./measure.js";

const NO_MODULE = "The reply held no module.";
const BUDGET_SPENT = "It passed the screen, but the error budget for this validation data is spent.";

const OUTCOME_ON_TRAIN: Record<TrainEvidence["outcome"], Outcome> = {
  failed: "rejected",
  copy: "copy",
  weak: "weak",
  not_enough_evidence: "untested",
  promising: "untested",
};

/** Takes one candidate over the hurdles, as far as it gets, and records the outcome. */
export async function runTrial(study: Study, trial: OpenTrial): Promise<Trial> {
  const { workspace, gatekeeper, signal } = study;
  if (trial.source.trim() === "") {
    const finding = { stage: "reply", rule: "no-module", message: trial.problem ?? NO_MODULE };
    return record(study, trial, rejection(trial.source, [finding]));
  }
  const baseline = await study.baseline();
  const source = withFreeId(study, trial.source);
  await stage(workspace, trial.id, source);
  const close = async (result: TrialResult): Promise<Trial> => {
    // First, so that a kill cannot strand the file. The ledger has the source.
    await unstage(workspace, trial.id, sha256(source));
    if (result.outcome === "passed") await stage(workspace, trial.id, result.source);
    return record(study, trial, result);
  };

  const verdict = await gatekeeper.assess(source, { signal });
  if (!verdict.accepted) return close(rejection(source, verdict.findings, verdict.module));
  const copy = asCopy(study, verdict.module, baseline);
  if (copy) return close(copy);

  const measured = await tuned(study, await measure(study, verdict.module, baseline), baseline);
  const tunedCopy = measured.module !== verdict.module && asCopy(study, measured.module, baseline);
  if (tunedCopy) return close(tunedCopy);
  const onTrain = afterTrain(study, measured, baseline, source);
  if (measured.train.outcome !== "promising") return close(onTrain);

  const validateAlone = async (): Promise<Trial | undefined> =>
    (await isStale(study, baseline, measured.module))
      ? undefined
      : close(await afterValidation(study, measured, baseline, onTrain));
  const settled = await exclusively(workspace, validateAlone, signal);
  if (settled) return settled;
  await unstage(workspace, trial.id, sha256(source));
  return runTrial(study, trial);
}

function record({ ledger, signal }: Study, trial: OpenTrial, result: TrialResult): Trial {
  // Ctrl-C reaches the workers too, and their death must not count against the candidate.
  signal?.throwIfAborted();
  return ledger.trials.finish(trial.id, result);
}

/** A name that is taken is no reason to spend a repair. */
export function withFreeId({ baselines }: Study, source: string): string {
  const id = declaredId(source);
  const free = id !== undefined && FEATURE_ID.test(id) ? baselines.freeId(id) : id;
  return free === undefined || free === id ? source : withId(source, free);
}

/** Whether another run or a person changed what the candidate was measured against. */
async function isStale(study: Study, baseline: Baseline, module: FeatureModule): Promise<boolean> {
  const keysOf = ({ held, tested }: Baseline): string =>
    [held, tested].map((columns) => columns.map(({ feature }) => feature.key).sort()).join(";");
  return (
    keysOf(await study.baseline()) !== keysOf(baseline) || study.baselines.freeId(module.id) !== module.id
  );
}

function featureOf({ id, hypothesis, params }: FeatureModule): TrialResult["feature"] {
  return { id, hypothesis, params };
}

function rejection(source: string, findings: readonly TrialFinding[], module?: FeatureModule): TrialResult {
  return {
    outcome: "rejected",
    reason: findings[0].message,
    source,
    findings,
    feature: module && featureOf(module),
  };
}

function asCopy(study: Study, module: FeatureModule, { held }: Baseline): TrialResult | undefined {
  const print = fingerprint(module.source);
  const earlier = study.ledger.trials.withFingerprint(study.key, print);
  const original = earlier ? `trial ${earlier.id}` : study.baselines.twinAmong(held, print)?.name;
  if (original === undefined) return undefined;
  const reason = `Apart from names and layout, it is the same as ${original}.`;
  return { outcome: "copy", reason, source: module.source, findings: [], feature: featureOf(module) };
}

function afterTrain(
  { ledger }: Study,
  measured: Measured,
  baseline: Baseline,
  proposed: string,
): TrialResult {
  const { module, column, train } = measured;
  const { failure } = train;
  const keep = (text: string): string => ledger.texts.keep(text);
  return {
    outcome: OUTCOME_ON_TRAIN[train.outcome],
    reason: train.reason,
    source: module.source,
    feature: featureOf(module),
    findings: failure
      ? [{ stage: "replay", rule: failure.cause, message: train.reason, line: failure.line }]
      : [],
    train: trainFiguresOf(train),
    evidence: { train },
    baselineHash: ledger.transaction(() => keep(JSON.stringify(pinBaseline(baseline, column.feature, keep)))),
    // What is a copy today may not be one once its original is retired.
    fingerprints:
      failure || train.outcome === "copy" ? undefined : [fingerprint(proposed), fingerprint(module.source)],
  };
}

/** The caller holds the lock, so no two tests take the same share of the error budget. */
async function afterValidation(
  { experiment, ledger, judge, splits }: Study,
  { column, train }: Measured,
  baseline: Baseline,
  onTrain: TrialResult,
): Promise<TrialResult> {
  const alpha = nextAlpha(experiment.evidence.error_budget, ledger.data.spending(splits));
  if (alpha === 0) return { ...onTrain, reason: BUDGET_SPENT, fingerprints: undefined };
  const validation = await judge.validate(column, baseline.held, alpha);
  return {
    ...onTrain,
    outcome: validation.passed ? "passed" : "failed_validation",
    // Proposers read this, so the test's own reason stays out of it.
    reason: `It passed the screen on train and ${validation.passed ? "passed" : "failed"} validation.`,
    evidence: { train, validation },
  };
}
