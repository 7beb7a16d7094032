import { PRICED_SHARE } from "../../analysis/evidence/power.js";
import type { FeatureModule } from "../../engine/replay/runtime/feature-module.js";
import { sha256 } from "../../engine/storage/local/hash.js";
import { fingerprint } from "../../sandbox/fingerprint.js";
import type { OpenTrial, Trial, TrialResult } from "../ledger/trial.js";
import type { Baseline } from "../manifest/baseline.js";
import { stage, unstage } from "../promotion/staging.js";
import { assessAll, withFreeId } from "../study/evaluate-modules.js";
import { measure, type Measured } from "../study/measure.js";
import { outlookOf } from "../study/outlook.js";
import type { Study } from "../study/study.js";
import { copyOf, hasPaidForSearch, recordResult, rejection, resultOnTrain } from "./trial-results.js";
import { tuned } from "./tuned.js";

const NO_MODULE = "The reply held no module.";

/** Gates candidates and measures them on train, in one replay. Each is recorded before it is yielded. */
export async function* runTrials(study: Study, open: readonly OpenTrial[]): AsyncGenerator<Trial> {
  const { workspace } = study;
  const baseline = await study.baseline();
  const trials = open.map((trial) => ({ ...trial, source: withFreeId(study, trial.source) }));
  const written = trials.filter(({ source }) => source.trim() !== "");
  for (const { id, source } of written) await stage(workspace, id, source);

  const verdicts = await assessAll(
    study,
    written.map(({ source }) => source),
  );
  const modules = verdicts.flatMap((verdict, i) =>
    verdict.accepted && !asCopy(study, written[i], verdict.module, baseline) ? verdict.module : [],
  );
  const measured = await measure(study, modules, baseline);

  async function resultOf(trial: OpenTrial): Promise<TrialResult> {
    const verdict = verdicts[written.indexOf(trial)] as (typeof verdicts)[number] | undefined;
    if (!verdict) return withoutModule(trial);
    if (!verdict.accepted) return rejection(trial.source, verdict.findings, verdict.module);
    // Asked again, because an earlier candidate of this batch may be its twin.
    return (
      asCopy(study, trial, verdict.module, baseline) ??
      screened(study, trial, measured[modules.indexOf(verdict.module)], baseline)
    );
  }

  for (const trial of trials) {
    const result = await resultOf(trial);
    // First, so that a kill cannot strand the file. The ledger has the source.
    await unstage(workspace, trial.id, sha256(trial.source));
    yield recordResult(study, trial.id, result);
  }
}

function withoutModule({ source, problem, abandoned }: OpenTrial): TrialResult {
  if (abandoned !== undefined) return { outcome: "weak", reason: abandoned, source, findings: [] };
  return rejection(source, [{ stage: "reply", rule: "no-module", message: problem ?? NO_MODULE }]);
}

function asCopy(
  study: Study,
  trial: OpenTrial,
  module: FeatureModule,
  { held }: Baseline,
): TrialResult | undefined {
  const print = fingerprint(module.source);
  const earlier = study.ledger.trials.withFingerprint(trial.id, study.key, print);
  const original = earlier ? `trial ${earlier.id}` : study.baselines.twinAmong(held, print)?.name;
  return original === undefined ? undefined : copyOf(original, module);
}

async function screened(
  study: Study,
  trial: OpenTrial,
  proposed: Measured,
  baseline: Baseline,
): Promise<TrialResult> {
  const measured = trial.final ? proposed : await tuned(study, proposed, baseline);
  const copy = measured !== proposed && asCopy(study, trial, measured.module, baseline);
  if (copy) return copy;
  const { train_t } = outlookOf(study);
  const trainBar = hasPaidForSearch(trial) ? PRICED_SHARE * study.experiment.evidence.min_train_t : train_t;
  const result = { ...resultOnTrain(study, measured, baseline, trial), trainBar };
  if (result.outcome !== "finalist" || measured.train.score >= trainBar) return result;
  const reason = `${result.reason} After so many candidates, a validation test needs |t| of ${trainBar.toFixed(1)}.`;
  return { ...result, outcome: "weak", reason };
}
