import { fitCandidate, fitBaseline } from "../../../analysis/evidence/partial-correlation.js";
import {
  addCandidateProducts,
  noCandidateProducts,
} from "../../../analysis/evidence/passes/candidate-products.js";
import { scaleOf, scaleRows } from "../../../analysis/statistics/scale.js";
import { outOfSampleR2, pValueOf, frozenWeights } from "../../../analysis/evidence/validation-test.js";
import { sampleDistribution } from "../../../analysis/statistics/distribution.js";
import { productsOf } from "../../../analysis/statistics/products.js";
import { combine } from "../../../analysis/statistics/vectors.js";
import { MartingaleTest } from "../../../analysis/statistics/martingale-test.js";
import type { Random } from "../../../engine/random.js";

/** Rows are a second apart. */
export const HORIZON_S = 10;

export function series(length: number, next: (row: number) => number) {
  const values = new Float64Array(length);
  for (let row = 0; row < length; row++) values[row] = next(row);
  return values;
}

/** A decayed sum, with unit variance if the shocks are independent with unit variance. */
export function smoothed(shocks: Float64Array, memoryS: number) {
  const keep = Math.exp(-1 / memoryS);
  let level = 0;
  return series(shocks.length, (row) => (level = keep * level + Math.sqrt(1 - keep * keep) * shocks[row]));
}

export const noise = (random: Random, length: number) => series(length, () => random.normal());

export function cumulative(steps: Float64Array) {
  let level = 0;
  return series(steps.length, (row) => (level += steps[row]));
}

/** Each row's return over the next horizon, where `steps[row]` is the move up to that row. */
export function forwardReturns(steps: Float64Array) {
  const price = cumulative(steps);
  return series(price.length, (row) => price[row + HORIZON_S] - price[row]);
}

/** The judge's arithmetic on columns in memory: the last feature is the candidate, the last quarter validation. */
export function weigh(features: Float64Array[], target: Float64Array) {
  const cut = Math.round(0.75 * target.length);
  const inTrain = (column: Float64Array) => sampleDistribution(column.subarray(0, cut - HORIZON_S), 1024);
  const scales = { features: features.map((x) => scaleOf(inTrain(x))), target: scaleOf(inTrain(target), 0) };
  const fit = (from: number, to: number) => {
    const seconds = series(to - from, (row) => from + row);
    const chunk = {
      seconds,
      features: features.map((x) => x.slice(from, to)),
      targets: [target.slice(from, to)],
    };
    const rows = scaleRows(chunk, scales);
    const held = fitBaseline(productsOf(rows.columns.slice(0, -1), rows.target));
    const plan = { weights: held.weights, candidates: 1 };
    const candidateSums = addCandidateProducts(
      noCandidateProducts(rows.columns.length, plan, HORIZON_S),
      rows,
      plan,
    );
    return { rows, fit: fitCandidate(held, candidateSums, 0, HORIZON_S) };
  };
  const train = fit(0, cut - HORIZON_S).fit;
  const { rows, fit: validation } = fit(cut, target.length);
  const martingale = new MartingaleTest(HORIZON_S);
  martingale.add(rows.seconds, combine(rows.columns, frozenWeights(train)), rows.target);
  return {
    train,
    validation,
    p: pValueOf(train, validation, martingale.finish())?.p ?? null,
    r2: outOfSampleR2(train.products, validation.products),
  };
}
