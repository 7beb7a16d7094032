import type { FeatureColumn } from "../../engine/replay/runtime/feature-module.js";
import type { Pass, SplitData } from "../splits/split-data.js";
import type { Period } from "../statistics/row-chunks.js";
import type { Scales } from "../statistics/scale.js";
import { fitLasso, RIDGE } from "./lasso.js";
import type { CombinedModel, Linear } from "./model.js";
import { Regression } from "./regression.js";
import { mergeRegressionSums, type RegressionSums } from "./regression-sums.js";
import { onColumns, standardise } from "./standardised.js";
import { sweepOrFail } from "./sweep.js";

const MAX_NEWTON_STEPS = 8;
/** The logistic fit is done once no weight moves the log-odds by more than this for a deviation of its feature. */
const CONVERGED = 0.005;

const NEWTON_STEP: Pass<{ scales: Scales; weights: readonly number[] }, RegressionSums> = {
  task: { module: "analysis/models/newton-step" },
  merge: mergeRegressionSums,
};

/**
 * Fits the return over each of the experiment's first `horizons`, and the direction over the first.
 * Nothing outside `period` counts. Null if it has no moves.
 */
export async function fitModel(
  data: SplitData,
  columns: readonly FeatureColumn[],
  period: Period,
  horizons: number = 1,
): Promise<CombinedModel | null> {
  const regression = columns.length > 0 ? await Regression.measure(data, columns, period, horizons) : null;
  if (!regression) return null;
  const { target_s, target_unit } = data.experiment;
  return {
    version: 1,
    horizon_s: target_s[0],
    target_unit,
    fitted_on: period,
    penalty: RIDGE,
    features: [...regression.features],
    ridge: regression.fit(0),
    logistic: await fitLogistic(data, columns, period, regression),
    other_horizons: target_s
      .slice(1, horizons)
      .map((horizon_s, h) => ({ horizon_s, ridge: regression.fit(h + 1) })),
  };
}

/** Iteratively reweighted least squares, with the same lasso at each step. */
async function fitLogistic(
  data: SplitData,
  columns: readonly FeatureColumn[],
  period: Period,
  regression: Regression,
): Promise<Linear> {
  const all = columns.map((_, i) => i);
  let weights = [0, ...all.map(() => 0)];
  for (let step = 0; step < MAX_NEWTON_STEPS; step++) {
    const sums = await sweepOrFail(data, NEWTON_STEP, period, columns, {
      scales: regression.scales,
      weights,
    });
    if (!sums) break;
    const working = standardise(sums);
    const next = onColumns(working, fitLasso(working, all), working.targetMean);
    const move = regression.linearOf(next.map((weight, i) => weight - weights[i]));
    weights = next;
    if ([move.intercept, ...move.weights].every((each) => Math.abs(each) < CONVERGED)) break;
  }
  return regression.linearOf(weights);
}
