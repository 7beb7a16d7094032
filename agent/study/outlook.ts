import { nextAlpha } from "../../analysis/evidence/error-budget.js";
import { confirmableIc, trainBar } from "../../analysis/evidence/power.js";
import type { Study } from "./study.js";

/** What the next candidate is up against. Of validation it tells only how long that is. Printed as JSON, hence its keys. */
export interface Outlook {
  /** The level of the next validation test. */
  readonly alpha: number;
  readonly tests: number;
  /** The |t| on train that makes a finalist, given how much has been searched. */
  readonly train_t: number;
  /** The smallest partial IC that passes validation four times in five. Null if none can. */
  readonly confirmable_ic: number | null;
  readonly validation_s: number;
  /** In a pool, how many. `confirmable_ic` is then the best case, of a feature whose errors are independent between them. */
  readonly instruments?: number;
}

export function outlookOf({ experiment, ledger, judge, splits, key }: Study): Outlook {
  const { evidence, target_s } = experiment;
  const spending = ledger.data.spending(splits);
  const alpha = nextAlpha(evidence.error_budget, spending);
  return {
    alpha,
    tests: spending.tests,
    train_t: trainBar(evidence.min_train_t, ledger.trials.countInStudy(key) + ledger.evaluations.count(key)),
    confirmable_ic: judge.canValidate ? confirmableIc(judge.validationBookS, target_s[0], alpha) : null,
    validation_s: judge.validationS,
    ...(splits.members && { instruments: splits.members.length }),
  };
}
