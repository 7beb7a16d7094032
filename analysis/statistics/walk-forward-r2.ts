import { type Blocks, cellsOf } from "./blocks.js";
import { explained, invert, multiply } from "./least-squares.js";
import { mergeTriangles } from "./metrics.js";
import { type Moments, productAbout } from "./moments.js";
import type { Products } from "./products.js";

const MIN_FOLDS = 4;
/** With fewer returns than this for each weight, the joint fit is noise. */
const MIN_RETURNS_PER_FEATURE = 10;

/**
 * Each feature's out-of-sample R², alone and added to all the others. Every fold of the later half is
 * forecast with weights from the folds before it, less its neighbour, whose returns reach into it.
 * `returns` is how many horizons the data spans.
 */
export function walkForwardR2(
  folds: Blocks<Moments[][]>,
  returns: number,
): { alone: number; added: number }[] | null {
  const cells = cellsOf(folds);
  if (cells.length < MIN_FOLDS) return null;
  const gains = cells[0].slice(1).map(() => ({ alone: 0, added: 0 }));
  let squares = 0;

  const first = Math.floor(cells.length / 2);
  const penalty = (gains.length * cells.length) / (returns * (first - 1));
  const canJoin = gains.length === 1 || penalty <= 1 / MIN_RETURNS_PER_FEATURE;
  let past = cells.slice(0, first - 1).reduce(mergeTriangles);
  for (let fold = first; fold < cells.length; fold++) {
    const means = gains.map((_, i) => past[i][i].meanX);
    const fitted = productsAbout(past, means);
    const scored = productsAbout(cells[fold], means);
    const inverse = gains.length === 1 ? invert(fitted.xx) : invert(fitted.xx, penalty);
    const weights = multiply(inverse, fitted.xy);
    const together = explained(scored, weights);
    gains.forEach((gain, i) => {
      if (inverse[i][i] === 0) return;
      const slope = fitted.xy[i] / fitted.xx[i][i];
      gain.alone += slope * (2 * scored.xy[i] - slope * scored.xx[i][i]);
      const without = weights.map((weight, j) => weight - (inverse[j][i] * weights[i]) / inverse[i][i]);
      gain.added += together - explained(scored, without);
    });
    squares += scored.yy;
    past = mergeTriangles(past, cells[fold - 1]);
  }
  return gains.map(({ alone, added }) => ({
    alone: alone / squares,
    added: canJoin ? added / squares : NaN,
  }));
}

/** Features are taken about `means`, which also stand in for missing values, and the target about zero. */
function productsAbout(triangle: Moments[][], means: readonly number[]): Products {
  const centres = [...means, 0];
  const product = (i: number, j: number): number =>
    i < j ? product(j, i) : productAbout(triangle[i][j], centres[i], centres[j]);
  const target = means.length;
  return {
    xx: means.map((_, i) => means.map((_, j) => product(i, j))),
    xy: means.map((_, i) => product(target, i)),
    yy: product(target, target),
  };
}
