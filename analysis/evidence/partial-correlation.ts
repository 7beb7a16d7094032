import { mapBlocks } from "../statistics/blocks.js";
import { correlationEstimate, errorOfSum } from "../statistics/estimate.js";
import type { Estimate } from "../statistics/figures.js";
import { explained, invert, multiply } from "../statistics/least-squares.js";
import type { Products, Square } from "../statistics/products.js";
import { dot } from "../statistics/vectors.js";
import type { CandidateProducts } from "./passes/candidate-products.js";

/** Below this share of its sum of squares, what is left of a column is rounding. */
const ROUNDING = 1e-10;

/** The target regressed on the constant and the baseline features, within one split. */
export interface BaselineFit {
  readonly products: Products;
  readonly inverse: Square;
  readonly weights: readonly number[];
}

export function fitBaseline(products: Products): BaselineFit {
  const inverse = invert(products.xx);
  return { products, inverse, weights: multiply(inverse, products.xy) };
}

/** One candidate beside the baseline features, within one split. */
export interface CandidateFit {
  readonly partial: Estimate | null;
  readonly blocks: number;
  readonly varies: boolean;
  /** Its correlation with each held and compared feature. */
  readonly correlations: readonly number[];
  /** Its correlation with the best mix of the baseline features. */
  readonly spanned: number;
  /** Weights on the constant, the baseline features and itself that residualise it. */
  readonly residualWeights: readonly number[];
  /** Of the constant, the baseline features and itself. */
  readonly products: Products;
}

export function fitCandidate(
  held: BaselineFit,
  candidateSums: CandidateProducts,
  candidate: number,
  horizonS: number,
): CandidateFit {
  const width = held.weights.length;
  const others = candidateSums.sums.length - candidateSums.products.length;
  const self = others + candidate;
  const withOthers = [...candidateSums.products[candidate]];
  const withHeld = withOthers.slice(0, width);
  const rows = candidateSums.sums[0];
  const spread = (i: number): number => {
    const squares = candidateSums.squares[i] - candidateSums.sums[i] ** 2 / rows;
    return squares > ROUNDING * candidateSums.squares[i] ? squares : NaN;
  };

  const mix = multiply(held.inverse, withHeld);
  const own = candidateSums.squares[self] - explained({ ...held.products, xy: withHeld }, mix);
  const residual = held.products.yy - explained(held.products, held.weights);
  const sums = mapBlocks(candidateSums.blocks, (cell) => ({
    rows: cell[0],
    sum: cell[1 + width + candidate] - dot(mix, cell.subarray(1)),
  }));
  const error = errorOfSum(sums, horizonS);
  const varies = spread(self) > 0;
  return {
    partial:
      varies && own > ROUNDING * candidateSums.squares[self]
        ? correlationEstimate(error, Math.sqrt(own * residual))
        : null,
    blocks: error.blocks,
    varies,
    correlations: withOthers.slice(1, others).map((product, i) => {
      const covariance = product - (candidateSums.sums[self] * candidateSums.sums[i + 1]) / rows;
      return Math.max(-1, Math.min(1, covariance / Math.sqrt(spread(self) * spread(i + 1))));
    }),
    spanned: Math.sqrt(Math.max(0, 1 - own / spread(self))),
    residualWeights: [...mix.map((weight) => -weight), 1],
    products: {
      xx: [
        ...held.products.xx.map((row, i) => [...row, withHeld[i]]),
        [...withHeld, candidateSums.squares[self]],
      ],
      xy: [...held.products.xy, withOthers[others]],
      yy: held.products.yy,
    },
  };
}

/** The correlations between the later columns, once the first `given` are regressed out of each. */
export function residualCorrelations(xx: Square, given: number): Square {
  const inverse = invert(xx.slice(0, given).map((row) => row.slice(0, given)));
  const later = xx.slice(given);
  const covariances = later.map((row) => {
    const mix = multiply(inverse, row);
    return later.map((other, j) => row[given + j] - dot(mix, other));
  });
  return covariances.map((row, i) =>
    row.map((covariance, j) => covariance / Math.sqrt(covariances[i][i] * covariances[j][j]) || 0),
  );
}
