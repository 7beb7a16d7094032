import { MIN_BLOCKS } from "../../statistics/estimate.js";
import type { Products, Square } from "../../statistics/products.js";
import { dot } from "../../statistics/vectors.js";

/*
 * With f a recipe's column, r the residual return, x the regressors, and u(f) = Σ f·r over one block:
 *
 *   for each recipe    Σ f²     Σ f·r   Σ u(f)²   Σ f·x for each x   Σ u(f)·u(x) for each x
 *   for all of them    blocks   Σ r²    Σ u(x)·u(x') for each pair
 */
export const RECIPE_HEAD = 3;
export const SHARED_HEAD = 2;

export interface Score {
  /** The partial IC, given the regressors. */
  readonly ic: number;
  readonly t: number;
}

export interface ScoreSetting {
  /** Of the regressors, and the inverse of that. */
  readonly products: Products;
  readonly inverse: Square;
  /** The share of a block's variance that returns across its ends hide. */
  readonly overlap: number;
  /** A recipe that the regressors explain this well is a copy, and scores 0. */
  readonly maxCorrelation: number;
}

export function recipeScoreOf(
  sums: Float64Array,
  shared: Float64Array,
  { products, inverse, overlap, maxCorrelation }: ScoreSetting,
): Score {
  const width = inverse.length;
  const [squares, total, blockSquares] = sums;
  const [blocks, residualSquares] = shared;
  const withRegressors = sums.subarray(RECIPE_HEAD, RECIPE_HEAD + width);
  const mix = inverse.map((row) => dot(row, withRegressors));
  const own = squares - dot(mix, withRegressors);
  const centred = squares - withRegressors[0] ** 2 / products.xx[0][0];
  const isOwn = centred > 1e-9 * squares && own > (1 - maxCorrelation ** 2) * centred;
  if (!isOwn || blocks < MIN_BLOCKS) return { ic: 0, t: 0 };

  // The regressors' part is taken out of each block's sum, or a recipe that overlaps them would look noisier than it is.
  const mixSquares = mix.reduce(
    (sum, weight, i) => sum + weight * dot(mix, shared.subarray(SHARED_HEAD + i * width)),
    0,
  );
  const ownSquares = blockSquares - 2 * dot(mix, sums.subarray(RECIPE_HEAD + width)) + mixSquares;
  const variance = (ownSquares - total ** 2 / blocks) / (1 - 1 / blocks) / (1 - overlap);
  return variance > 0
    ? { ic: total / Math.sqrt(own * residualSquares), t: total / Math.sqrt(variance) }
    : { ic: 0, t: 0 };
}
