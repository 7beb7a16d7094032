import { overlaps, sharesSymbol, type Splits } from "../../analysis/splits/splits.js";
import { beforeTest } from "../../analysis/models/folds.js";
import type { Estimate } from "../../analysis/statistics/figures.js";
import type { FeatureColumn } from "../../engine/replay/runtime/feature-module.js";
import type { Ledger } from "../ledger/ledger.js";

/** The validation test that a feature's present source passed. Stored as JSON, hence its keys. */
export interface PassedTest {
  readonly trial: number;
  /** Given the features that were held then. */
  readonly partial_ic: Readonly<Record<"train" | "validation", Estimate | null>>;
  readonly p_value: number | null;
  /** Whether it was chosen on any of the data before this experiment's test split. */
  readonly on_this_data: boolean;
}

/** Null for a feature that was put in `features/` by hand, or has been edited since its test. */
export function passedTest(ledger: Ledger, { feature }: FeatureColumn, splits: Splits): PassedTest | null {
  const trial = ledger.trials.passed().findLast(({ sourceHash }) => sourceHash === feature.module.sourceHash);
  const evidence = trial && ledger.trials.detail(trial.id)?.evidence;
  if (!trial || !evidence?.validation) return null;
  const plan = ledger.runs.get(trial.runId)?.splits ?? splits;
  return {
    trial: trial.id,
    partial_ic: {
      train: evidence.train.partial_correlation,
      validation: evidence.validation.partial_correlation,
    },
    p_value: evidence.validation.p_value,
    on_this_data: sharesSymbol(plan, splits) && overlaps(beforeTest(plan), beforeTest(splits)),
  };
}

/** Sentences on why the promoted features' walk-forward figures may be too good. */
export function caveatsAbout(promoted: readonly { name: string; passed: PassedTest | null }[]): string[] {
  const chosen = promoted.filter(({ passed }) => passed?.on_this_data).map(({ name }) => name);
  const untested = promoted.filter(({ passed }) => !passed).map(({ name }) => name);
  const caveats: string[] = [];
  if (chosen.length > 0) {
    caveats.push(
      `Research chose ${chosen.join(", ")} on this same data, which flatters the model and the lift, ` +
        "though not the baseline. `touchstone holdout` measures them on data that has chosen nothing.",
    );
  }
  if (untested.length > 0) {
    caveats.push(
      `${untested.join(", ")} never took a validation test. What was written or edited with this data ` +
        "in view flatters the model and the lift.",
    );
  }
  return caveats;
}
