import type { TrainEvidence } from "../../analysis/evidence/evidence.js";
import { PRICED_SHARE } from "../../analysis/evidence/power.js";
import type { FeatureModule } from "../../engine/replay/runtime/feature-module.js";
import { fingerprint } from "../../sandbox/fingerprint.js";
import type { Trial, TrialResult } from "../ledger/trial.js";
import { type Baseline, pinBaseline } from "../manifest/baseline.js";
import type { Outcome, TrialFinding } from "../proposers/history.js";
import type { Candidate } from "../proposers/proposer.js";
import { type Measured, trainFiguresOf } from "../study/measure.js";
import type { Study } from "../study/study.js";

const OUTCOME_ON_TRAIN: Record<TrainEvidence["outcome"], Outcome> = {
  failed: "rejected",
  copy: "copy",
  weak: "weak",
  not_enough_evidence: "untested",
  promising: "finalist",
};

export function recordResult({ ledger, signal }: Study, id: number, result: TrialResult): Trial {
  // Ctrl-C reaches the workers too, and their death must not count against the candidate.
  signal?.throwIfAborted();
  return ledger.trials.finish(id, result);
}

function featureOf({ id, hypothesis, params }: FeatureModule): TrialResult["feature"] {
  return { id, hypothesis, params };
}

export function rejection(
  source: string,
  findings: readonly TrialFinding[],
  module?: FeatureModule,
): TrialResult {
  return {
    outcome: "rejected",
    reason: findings[0].message,
    source,
    findings,
    feature: module && featureOf(module),
  };
}

export function copyOf(original: string, module: FeatureModule): TrialResult {
  const reason = `Apart from names and layout, it is the same as ${original}.`;
  return { outcome: "copy", reason, source: module.source, findings: [], feature: featureOf(module) };
}

export const hasPaidForSearch = ({ priority }: Pick<Candidate, "priority">): boolean => (priority ?? 0) > 0;

/** `proposed` has the source before any tuning. */
export function resultOnTrain(
  { ledger, experiment }: Study,
  measured: Measured,
  baseline: Baseline,
  proposed: Pick<Candidate, "source" | "priority">,
): TrialResult {
  const { module, column, train, droppedEarly } = measured;
  const { failure } = train;
  const keep = (text: string): string => ledger.texts.keep(text);
  const isSpared =
    train.outcome === "weak" &&
    !droppedEarly &&
    hasPaidForSearch(proposed) &&
    train.score >= PRICED_SHARE * experiment.evidence.min_train_t;
  return {
    outcome: isSpared ? "finalist" : OUTCOME_ON_TRAIN[train.outcome],
    reason: isSpared
      ? `Its |t| on train is only ${train.score.toFixed(1)}, but it stood out from all that was searched.`
      : train.reason,
    source: module.source,
    feature: featureOf(module),
    findings: failure
      ? [{ stage: "replay", rule: failure.cause, message: train.reason, line: failure.line }]
      : [],
    train: trainFiguresOf(train),
    // Evidence is of the whole split, which is what `reproduce` computes again.
    evidence: droppedEarly ? undefined : { train },
    baselineHash: ledger.transaction(() => keep(JSON.stringify(pinBaseline(baseline, column.feature, keep)))),
    // What is a copy today may not be one once its original is retired.
    fingerprints:
      failure || train.outcome === "copy"
        ? undefined
        : [fingerprint(proposed.source), fingerprint(module.source)],
  };
}
