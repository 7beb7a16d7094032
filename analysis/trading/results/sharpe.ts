import normalCdf from "@stdlib/stats-base-dists-normal-cdf";
import normalQuantile from "@stdlib/stats-base-dists-normal-quantile";
import { MIN_BLOCKS } from "../../statistics/estimate.js";
import type { SharpeFigures } from "./simulation.js";

const EULER_GAMMA = 0.5772156649015329;

/**
 * Bailey and López de Prado's deflated Sharpe ratio, from the sums of the intervals' P&L to the powers
 * 0 to 4. The trials count as independent and worthless, so their ratios vary by 1 ÷ (intervals − 1).
 */
export function sharpeOf(powers: readonly number[], intervalS: number, trials: number): SharpeFigures | null {
  const [intervals] = powers;
  const [, mean, squares, cubes, fourths] = powers.map((sum) => sum / intervals);
  const variance = squares - mean ** 2;
  if (intervals < MIN_BLOCKS || !(variance > 1e-12 * squares)) return null;
  const skew = (cubes - 3 * mean * squares + 2 * mean ** 3) / variance ** 1.5;
  const kurtosis = (fourths - 4 * mean * cubes + 6 * mean ** 2 * squares - 3 * mean ** 4) / variance ** 2;
  const ratio = mean / Math.sqrt(variance);

  const best = expectedMaximum(trials) / Math.sqrt(intervals - 1);
  const spread = Math.max(Number.EPSILON, 1 - skew * ratio + ((kurtosis - 1) / 4) * ratio ** 2);
  return {
    interval_s: intervalS,
    intervals,
    ratio,
    hourly: ratio * Math.sqrt(3600 / intervalS),
    expected_best: best,
    deflated: normalCdf((ratio - best) * Math.sqrt((intervals - 1) / spread), 0, 1),
  };
}

/** Of so many standard normal draws. */
function expectedMaximum(draws: number): number {
  if (draws < 2) return 0;
  const exceededBy = (count: number): number => normalQuantile(1 - 1 / count, 0, 1);
  return (1 - EULER_GAMMA) * exceededBy(draws) + EULER_GAMMA * exceededBy(draws * Math.E);
}
