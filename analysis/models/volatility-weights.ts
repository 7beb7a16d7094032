import type { Distribution } from "../statistics/distribution.js";
import type { Scale, ScaledRows } from "../statistics/scale.js";
import { sum } from "../statistics/vectors.js";

/** A row's local variance is that of the returns within this many horizons on either side. */
const WINDOW_HORIZONS = 15;

/** A target's scale, with the mean square of its scaled values. */
export interface TargetScale extends Scale {
  readonly meanSquare: number;
}

export function targetScaleOf({ values, weights }: Distribution, scale: Scale): TargetScale {
  const squares = values.map((value, i) => weights[i] * Math.min(1, (value / scale.reach) ** 2));
  return { ...scale, meanSquare: sum(squares) / sum(weights) || 1 };
}

/**
 * Weighted least squares, in place, so that one wild opening does not drown a calm day. A row's variance
 * is taken as the mean of the local and the overall one, which caps the weight of a still market at 2.
 */
export function weighByVolatility(rows: ScaledRows, horizonS: number, meanSquare: number): ScaledRows {
  const { seconds, columns, target } = rows;
  const reachS = WINDOW_HORIZONS * horizonS;
  const squaresBefore = new Float64Array(target.length + 1);
  target.forEach((value, row) => (squaresBefore[row + 1] = squaresBefore[row] + value * value));
  let [from, to] = [0, 0];
  const roots = seconds.map((time) => {
    while (seconds[from] < time - reachS) from++;
    while (to < seconds.length && seconds[to] <= time + reachS) to++;
    const local = (squaresBefore[to] - squaresBefore[from]) / (to - from);
    return Math.sqrt(2 / (1 + local / meanSquare));
  });
  for (const column of [...columns, target])
    for (let row = 0; row < roots.length; row++) column[row] *= roots[row];
  return rows;
}
