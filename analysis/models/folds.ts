import type { SplitData } from "../splits/split-data.js";
import { type Splits, timeAtShare } from "../splits/splits.js";
import type { Period } from "../statistics/row-chunks.js";

/** Shares of the time that the market is open. */
const FOLD_STARTS = [0.4, 0.6, 0.8];

/** A period that is forecast by a model of the time before it. */
export interface Fold {
  readonly past: Period;
  readonly scored: Period;
}

/** Train and validation as one. */
export function beforeTest({ train, validation }: Splits): Period {
  return { from: train.from, to: validation.to };
}

export function walkForwardFolds(data: SplitData, period: Period = beforeTest(data.splits)): Fold[] {
  const starts = FOLD_STARTS.map((share) => timeAtShare(data.active(period), share));
  return starts.map((from, i) => ({
    past: { from: period.from, to: from },
    scored: { from, to: starts.at(i + 1) ?? period.to },
  }));
}
