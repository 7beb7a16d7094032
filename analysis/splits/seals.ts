import type { Period } from "../statistics/row-chunks.js";
import { memberSplits, sharesSymbol, type Splits } from "./splits.js";

/** What is left of a test split that nobody has looked at. */
export interface SealedPeriod extends Period {
  readonly symbols: readonly string[];
}

/** The test splits of the `recorded` plans, from where they were neither `opened` nor since used by another plan. */
export function sealedPeriods(recorded: readonly Splits[], opened: readonly Splits[]): SealedPeriod[] {
  return recorded.flatMap(memberSplits).flatMap((plan) => {
    const related = (plans: readonly Splits[]): Splits[] =>
      plans.filter((other) => sharesSymbol(plan, other));
    const from = [
      ...related(recorded).map(({ train, validation }) => ({ from: train.from, to: validation.to })),
      ...related(opened).map(({ test }) => test),
    ]
      .sort((a, b) => a.from - b.from)
      .reduce((start, seen) => (seen.from <= start ? Math.max(start, seen.to) : start), plan.test.from);
    return from < plan.test.to ? [{ symbols: plan.symbols, from, to: plan.test.to }] : [];
  });
}
