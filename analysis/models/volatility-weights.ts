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
 * Weighted least squares, in place, so that one wild opening does not drown a calm day: where the local
 * variance is above the overall one, a row's weight is their ratio.
 */
export function weighByVolatility(rows: ScaledRows, horizonS: number, meanSquare: number): ScaledRows {
  const { seconds, columns, target } = rows;
  const squaresBefore = new Float64Array(target.length + 1);
  target.forEach((value, row) => (squaresBefore[row + 1] = squaresBefore[row] + value * value));
  // Returns that overlap a row's own are left out, or large returns would lower their own weight, and every slope.
  const [first, before, after, last] = [-WINDOW_HORIZONS, -1, 1, WINDOW_HORIZONS].map((horizons) => {
    let row = 0;
    return Int32Array.from(seconds, (time) => {
      while (row < seconds.length && seconds[row] < time + horizons * horizonS) row++;
      return row;
    });
  });
  const roots = seconds.map((_, row) => {
    const squares =
      squaresBefore[before[row]] -
      squaresBefore[first[row]] +
      squaresBefore[last[row]] -
      squaresBefore[after[row]];
    const local = squares / (before[row] - first[row] + last[row] - after[row]);
    return local > meanSquare ? Math.sqrt(meanSquare / local) : 1;
  });
  for (const column of [...columns, target])
    for (let row = 0; row < roots.length; row++) column[row] *= roots[row];
  return rows;
}
