import { upperTail } from "../statistics/estimate.js";
import { explained, solve, withoutDrift } from "../statistics/least-squares.js";
import { type Products, selectProducts } from "../statistics/products.js";
import type { MartingaleSums } from "../statistics/martingale-test.js";
import type { CandidateFit } from "./partial-correlation.js";

/** Weights that residualise the candidate: frozen on train, sign included. */
export function frozenWeights({ residualWeights, partial }: CandidateFit): number[] {
  return residualWeights.map((weight) => weight * Math.sign(partial?.value ?? 0));
}

/**
 * The larger of two one-sided p-values, so it holds wherever either does.
 *
 * The partial IC is refitted on validation, so a baseline feature's signal or a drift cannot pass
 * as new. But refitting uses hindsight: a feature that follows the price seems to predict a reversal
 * even in a random walk. The martingale test uses none, since its weights were frozen on train.
 */
export function pValueOf(
  train: CandidateFit,
  validation: CandidateFit,
  martingale: MartingaleSums,
): { p: number; name: string } | null {
  if (train.partial === null || validation.partial === null || !(martingale.variance > 0)) return null;
  const partialT = Math.sign(train.partial.value) * validation.partial.t;
  const martingaleT = martingale.gain / Math.sqrt(martingale.variance);
  const name = partialT < martingaleT ? "t-test of the partial IC" : "martingale test";
  return { p: upperTail(Math.min(partialT, martingaleT), validation.blocks), name };
}

/** R² on `scored` with weights from `fitted`, of the last column alone and added to the others. */
export function outOfSampleR2(fitted: Products, scored: Products): { alone: number; added: number } {
  const r2 = (columns: readonly number[]): number => {
    const past = selectProducts(fitted, columns);
    return explained(selectProducts(scored, columns), withoutDrift(solve(past), past)) / scored.yy;
  };
  const all = fitted.xy.map((_, i) => i);
  return { alone: r2([0, all.length - 1]), added: r2(all) - r2(all.slice(0, -1)) };
}
