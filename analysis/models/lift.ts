import tQuantile from "@stdlib/stats-base-dists-t-quantile";
import { cellsOf, mapBlocks } from "../statistics/blocks.js";
import { errorOfSum, MIN_BLOCKS } from "../statistics/estimate.js";
import { pearsonCorrelation } from "../statistics/figures-of.js";
import { type Moments, productAbout } from "../statistics/moments.js";
import { sum } from "../statistics/vectors.js";
import type { Comparison, ForecastScore, Lift } from "./comparison.js";
import type { ForecastPairs } from "./forecast-pairs.js";

/** The order of the forecasts in a comparison's pairs. Those without one promoted feature each follow. */
const [MODEL, BASELINE, BEST_SINGLE, FIRST_PART] = [0, 1, 2, 3];

/** Σ return². */
const squaresOf = ({ yy, count, meanY }: Moments): number => yy + count * meanY ** 2;
/** Σ return² − Σ (return − forecast)². */
const gainOf = (pair: Moments): number =>
  2 * productAbout(pair, 0, 0) - pair.xx - pair.count * pair.meanX ** 2;

/**
 * The model's R² less a rival's. Both meet the same returns, so the error is that of the blocks'
 * differences; as it is a ratio, each is taken about the block's share of the squared returns.
 */
export function liftOver(pairs: ForecastPairs, rival: number, horizonS: number): Lift | null {
  const difference = (cell: readonly Moments[]): number => gainOf(cell[MODEL]) - gainOf(cell[rival]);
  const squares = sum(cellsOf(pairs).map((cell) => squaresOf(cell[MODEL])));
  const value = sum(cellsOf(pairs).map(difference)) / squares;
  const residuals = mapBlocks(pairs, (cell) => ({
    rows: cell[MODEL].count,
    sum: difference(cell) - value * squaresOf(cell[MODEL]),
  }));
  const { standardError, blocks } = errorOfSum(residuals, horizonS);
  if (blocks < MIN_BLOCKS || !Number.isFinite(value)) return null;
  const margin = (tQuantile(0.975, blocks - 1) * standardError) / squares;
  return { value, low: value - margin, high: value + margin };
}

export function comparisonOf(
  pairs: ForecastPairs,
  horizonS: number,
  names: { readonly promoted: readonly string[]; readonly singles: readonly string[] },
): Comparison {
  const cells = pairs.cells.filter(([, cell]) => cell[MODEL].count > 0);
  const squares = sum(cells.map(([, cell]) => squaresOf(cell[MODEL])));
  const lift = liftOver(pairs, BASELINE, horizonS);
  const totals = [0, 0, 0];
  const gain = (lift ? cells : []).map(([index, cell]) => {
    const [model, baseline, best_single] = totals.map((_, i) => (totals[i] += gainOf(cell[i]) / squares));
    return { time_s: (index + 1) * pairs.lengthS, model, baseline, best_single };
  });
  const score = (i: number): ForecastScore => ({
    r2: lift && totals[i],
    correlation: pearsonCorrelation(
      mapBlocks(pairs, (cell) => cell[i]),
      horizonS,
    ),
  });
  return {
    horizon_s: horizonS,
    rows: sum(cells.map(([, cell]) => cell[MODEL].count)),
    blocks: cells.length,
    model: score(MODEL),
    baseline: score(BASELINE),
    best_single: { ...score(BEST_SINGLE), features: names.singles },
    lift,
    over_best_single: liftOver(pairs, BEST_SINGLE, horizonS),
    parts: names.promoted.map((name, i) => ({ name, lift: liftOver(pairs, FIRST_PART + i, horizonS) })),
    gain,
  };
}
