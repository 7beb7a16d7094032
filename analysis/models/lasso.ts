import { dot } from "../statistics/vectors.js";
import { type Standardised, tStatistics } from "./standardised.js";

/** Shares of √(2 ln p), which is about the largest |t| among p useless features. */
const THRESHOLD_SHARES = [0.4, 0.7, 1, 1.4];
/** A weight of this many standard errors has its penalty halved, so that a clear signal is hardly shrunk. */
const RELIEF_T = 4;
const REWEIGHTINGS = 3;
/** The ridge penalty, as a share of a feature's variance. It lets near copies share a weight. */
export const RIDGE = 0.01;
const MAX_PASSES = 1000;
/** Of the largest slope. */
const TOLERANCE = 1e-7;

/**
 * Weights for the standardised features in `among`: the mean of adaptive lassos at several thresholds. A
 * feature enters one when what it adds is that many of its own standard errors. The thresholds are fixed,
 * because on an hour or a day of data cross-validation picks them by luck.
 */
export function fitLasso(regression: Standardised, among: readonly number[]): number[] {
  const { slopes, errors } = regression;
  const t = tStatistics(regression);
  const thresholds = THRESHOLD_SHARES.map((share) => share * Math.sqrt(2 * Math.log(slopes.length)));
  // The best feature always gets a little weight, so that there is a forecast to rank rows by.
  thresholds[0] = Math.min(thresholds[0], Math.max(0, ...among.map((i) => t[i])) / 2);

  const fits = thresholds.map((threshold) => {
    let weights = slopes.map(() => 0);
    for (let round = 0; round < REWEIGHTINGS; round++) {
      const penalties = errors.map(
        (error, i) => (threshold * error) / (1 + (weights[i] / (RELIEF_T * error)) ** 2) || 0,
      );
      weights = solveElasticNet(regression, among, penalties, weights);
    }
    return weights;
  });
  return slopes.map((_, i) => fits.reduce((total, weights) => total + weights[i], 0) / fits.length);
}

/** Minimises ½ w′(R + RIDGE)w − w′slopes + Σ penalty × |w|, by coordinate descent from `start`. */
export function solveElasticNet(
  { correlations, slopes }: Pick<Standardised, "correlations" | "slopes">,
  among: readonly number[],
  penalties: readonly number[],
  start: readonly number[],
): number[] {
  const weights = [...start];
  const unexplained = slopes.map((slope, i) => slope - dot(correlations[i], weights));
  const tolerance = TOLERANCE * Math.max(0, ...among.map((i) => Math.abs(slopes[i])));
  for (let pass = 0; pass < MAX_PASSES; pass++) {
    let largestStep = 0;
    for (const i of among) {
      const row = correlations[i];
      const alone = unexplained[i] + row[i] * weights[i];
      const excess = Math.abs(alone) - penalties[i];
      const weight = excess > 0 ? (Math.sign(alone) * excess) / (row[i] + RIDGE) : 0;
      const step = weight - weights[i];
      if (step === 0) continue;
      for (let j = 0; j < row.length; j++) unexplained[j] -= step * row[j];
      weights[i] = weight;
      largestStep = Math.max(largestStep, Math.abs(step));
    }
    if (largestStep <= tolerance) break;
  }
  return weights;
}
