import tQuantile from "@stdlib/stats-base-dists-t-quantile";
import { cellsOf, mapBlocks } from "../statistics/blocks.js";
import { errorOfSum, MIN_BLOCKS } from "../statistics/estimate.js";
import { pearsonCorrelation } from "../statistics/figures-of.js";
import { type Moments, productAbout } from "../statistics/moments.js";
import { sum } from "../statistics/vectors.js";
import type { Comparison, ForecastScore, Lift } from "./comparison.js";
import type { ForecastPairs, Rival } from "./forecast-pairs.js";

/** The order of the forecasts in a comparison's pairs. Those without one promoted feature each follow. */
const [MODEL, BASELINE, BEST_SINGLE, FIRST_PART] = [0, 1, 2, 3];

const squaresOfX = ({ xx, count, meanX }: Moments): number => xx + count * meanX ** 2;
const squaresOfY = ({ yy, count, meanY }: Moments): number => yy + count * meanY ** 2;
/** Σ y² − Σ (y − x)²: the fall in squared error where x forecasts y. */
const gainOf = (pair: Moments): number => 2 * productAbout(pair, 0, 0) - squaresOfX(pair);

/**
 * A sum over the blocks as a share of the squared returns, with its 95% interval. Since it is a ratio,
 * each block's term is taken about that block's part of the squared returns.
 */
function shareOfSquares(
  pairs: ForecastPairs,
  term: (cell: readonly Rival[]) => number,
  horizonS: number,
): Lift | null {
  const squares = sum(cellsOf(pairs).map((cell) => squaresOfY(cell[MODEL].own)));
  const value = sum(cellsOf(pairs).map(term)) / squares;
  const residuals = mapBlocks(pairs, (cell) => ({
    rows: cell[MODEL].own.count,
    sum: term(cell) - value * squaresOfY(cell[MODEL].own),
  }));
  const { standardError, blocks } = errorOfSum(residuals, horizonS);
  if (blocks < MIN_BLOCKS || !Number.isFinite(value)) return null;
  const margin = (tQuantile(0.975, blocks - 1) * standardError) / squares;
  return { value, low: value - margin, high: value + margin };
}

/** The model's R² less a rival's. Both meet the same returns, so the error is that of the blocks' differences. */
export function r2Over(pairs: ForecastPairs, rival: number, horizonS: number): Lift | null {
  return shareOfSquares(pairs, (cell) => gainOf(cell[rival].added), horizonS);
}

/**
 * The same over a rival that lacks some features. On little data their weights are shrunk, and the paired
 * interval shrinks with them until it rules out what the features are worth. So its upper end is that
 * of what they add, d, at its best scale: (Σ d × residual)² ÷ Σ d².
 */
export function liftOver(pairs: ForecastPairs, rival: number, horizonS: number): Lift | null {
  const lift = r2Over(pairs, rival, horizonS);
  const product = shareOfSquares(pairs, (cell) => productAbout(cell[rival].added, 0, 0), horizonS);
  const squares = shareOfSquares(pairs, (cell) => squaresOfX(cell[rival].added), horizonS);
  if (!lift || !product || !squares?.value || product.high <= 0) return lift;
  return { ...lift, high: Math.max(lift.high, Math.min(1, product.high ** 2 / squares.value)) };
}

export function comparisonOf(
  pairs: ForecastPairs,
  horizonS: number,
  names: { readonly promoted: readonly string[]; readonly singles: readonly string[] },
): Comparison {
  const cells = pairs.cells.filter(([, cell]) => cell[MODEL].own.count > 0);
  const squares = sum(cells.map(([, cell]) => squaresOfY(cell[MODEL].own)));
  const lift = liftOver(pairs, BASELINE, horizonS);
  const totals = [0, 0, 0];
  const gain = (lift ? cells : []).map(([index, cell]) => {
    const [model, baseline, best_single] = totals.map((_, i) => (totals[i] += gainOf(cell[i].own) / squares));
    return { time_s: (index + 1) * pairs.lengthS, model, baseline, best_single };
  });
  const score = (i: number): ForecastScore => ({
    r2: lift && totals[i],
    correlation: pearsonCorrelation(
      mapBlocks(pairs, (cell) => cell[i].own),
      horizonS,
    ),
  });
  return {
    horizon_s: horizonS,
    rows: sum(cells.map(([, cell]) => cell[MODEL].own.count)),
    blocks: cells.length,
    model: score(MODEL),
    baseline: score(BASELINE),
    best_single: { ...score(BEST_SINGLE), features: names.singles },
    lift,
    over_best_single: r2Over(pairs, BEST_SINGLE, horizonS),
    parts: names.promoted.map((name, i) => ({ name, lift: liftOver(pairs, FIRST_PART + i, horizonS) })),
    gain,
  };
}
