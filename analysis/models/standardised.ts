import { mapBlocks } from "../statistics/blocks.js";
import { errorOfSum, MIN_BLOCKS } from "../statistics/estimate.js";
import type { Square } from "../statistics/products.js";
import { dot } from "../statistics/vectors.js";
import type { RegressionSums } from "./regression-sums.js";

/** Below this share of its mean square, a column's variance is rounding. */
const ROUNDING = 1e-10;

/** A regression on features of mean 0 and variance 1. One that never varies has zeros throughout. */
export interface Standardised {
  readonly means: readonly number[];
  readonly deviations: readonly number[];
  readonly correlations: Square;
  /** The target's slope on each feature alone. */
  readonly slopes: readonly number[];
  /** Of the slopes, from blocks of time: a slow feature has few independent values, and so a large one. */
  readonly errors: readonly number[];
  readonly targetMean: number;
}

export function standardise({ products: { xx, xy, yy }, blocks, horizonS }: RegressionSums): Standardised {
  const rows = xx[0][0];
  const targetMean = xy[0] / rows;
  const means = xx[0].slice(1).map((total) => total / rows);
  const covariance = (i: number, j: number): number => xx[i + 1][j + 1] / rows - means[i] * means[j];
  const deviations = means.map((_, i) =>
    covariance(i, i) > (ROUNDING * xx[i + 1][i + 1]) / rows ? Math.sqrt(covariance(i, i)) : 0,
  );
  const inverses = deviations.map((deviation) => (deviation > 0 ? 1 / deviation : 0));

  const errorOf = (i: number): number => {
    // Too few blocks to measure it: suppose the worst, that the feature is constant over each horizon.
    if (blocks.cells.length < MIN_BLOCKS)
      return Math.sqrt(((yy / rows) * horizonS) / (blocks.cells.length * blocks.lengthS));
    const sums = mapBlocks(blocks, (cell) => {
      const [withOne, withTarget] = [cell.subarray(0, xy.length), cell.subarray(xy.length)];
      const centred = (products: Float64Array): number => products[i + 1] - means[i] * products[0];
      return { rows: withOne[0], sum: centred(withTarget) - targetMean * centred(withOne) };
    });
    return (errorOfSum(sums, horizonS).standardError * inverses[i]) / rows || 0;
  };
  return {
    means,
    deviations,
    correlations: means.map((_, i) => means.map((_, j) => covariance(i, j) * inverses[i] * inverses[j])),
    slopes: means.map((mean, i) => (xy[i + 1] / rows - mean * targetMean) * inverses[i]),
    errors: means.map((_, i) => (deviations[i] > 0 ? errorOf(i) : 0)),
    targetMean,
  };
}

/** Each feature's |t| alone. */
export function tStatistics({ slopes, errors }: Standardised): number[] {
  return slopes.map((slope, i) => Math.abs(slope) / errors[i] || 0);
}

/** The same forecast, with a mean of `mean`, as weights on the constant and the columns as they were summed. */
export function onColumns(
  { means, deviations }: Standardised,
  weights: readonly number[],
  mean: number,
): number[] {
  const slopes = weights.map((weight, i) => (deviations[i] > 0 ? weight / deviations[i] : 0));
  return [mean - dot(slopes, means), ...slopes];
}
