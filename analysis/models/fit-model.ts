import type { FeatureColumn } from "../../engine/replay/runtime/feature-module.js";
import { PRODUCTS } from "../evidence/passes/passes.js";
import type { Scales } from "../statistics/scale.js";
import { Scaler } from "../evidence/scaler.js";
import type { Pass, SplitData } from "../splits/split-data.js";
import { timeAtShare } from "../splits/splits.js";
import { explained, solve, withoutDrift } from "../statistics/least-squares.js";
import { mergeProducts, type Products } from "../statistics/products.js";
import type { Period } from "../statistics/row-chunks.js";
import { dot } from "../statistics/vectors.js";
import type { CombinedModel } from "./model.js";

const PENALTIES = [10, 1, 0.1, 0.01, 0.001];
/** The penalty is the one whose fit on this share of the period best forecasts the rest. */
const TUNING_SHARE = 0.75;
const MAX_NEWTON_STEPS = 25;
/** The gain in log-likelihood, for each row, below which the logistic fit is done. */
const CONVERGED = 1e-8;

const NEWTON_STEP: Pass<{ scales: Scales; weights: readonly number[] }, Products> = {
  task: { module: "analysis/models/newton-step" },
  merge: mergeProducts,
};

/** Fits ridge and logistic models of the first horizon. Nothing outside `period` counts. Null if it has no moves. */
export async function fitModel(
  data: SplitData,
  columns: readonly FeatureColumn[],
  period: Period,
): Promise<CombinedModel | null> {
  if (columns.length === 0) return null;
  const scales = await new Scaler(data, period).scales(columns);
  const productsIn = async (part: Period): Promise<Products | undefined> =>
    (await data.sweep(PRODUCTS, part, columns, { scales })).result;
  const all = await productsIn(period);
  if (!all?.yy) return null;

  const cut = timeAtShare(data.active(period), TUNING_SHARE);
  const penalty = choosePenalty(
    await productsIn({ ...period, to: cut }),
    await productsIn({ ...period, from: cut }),
  );
  const ridge = ridgeWeights(all, penalty).map((weight) => weight * scales.target.reach);

  const { means, variances } = describeColumns(all);
  let logistic = means.map(() => 0);
  for (let step = 0; step < MAX_NEWTON_STEPS; step++) {
    const { result } = await data.sweep(NEWTON_STEP, period, columns, { scales, weights: logistic });
    if (!result) break;
    // A row's curvature is at most a quarter, so this shrinks about as much as the ridge does.
    const stiffness = variances.map((variance) => (penalty * variance * all.xx[0][0]) / 4);
    const gradient = result.xy.map((value, i) => value - stiffness[i] * logistic[i]);
    const move = solve({ ...withDiagonal(result, stiffness), xy: gradient });
    logistic = logistic.map((weight, i) => weight + move[i]);
    if (dot(move, gradient) < CONVERGED * all.xx[0][0]) break;
  }

  const standardised = (weights: readonly number[]): CombinedModel["ridge"] => ({
    intercept: dot(weights, means),
    weights: weights.map((weight, i) => weight * Math.sqrt(variances[i])).slice(1),
  });
  return {
    version: 1,
    horizon_s: data.experiment.target_s[0],
    target_unit: data.experiment.target_unit,
    fitted_on: period,
    penalty,
    features: columns.map(({ name, feature: { module, params } }, i) => {
      const { centre, reach } = scales.features[i];
      return {
        name,
        id: module.id,
        params: { ...params },
        source_hash: module.sourceHash,
        fill: centre,
        low: centre - reach,
        high: centre + reach,
        mean: centre + reach * means[i + 1],
        deviation: reach * Math.sqrt(variances[i + 1]) || 1,
      };
    }),
    // The past's mean return is noise, so the forecast leaves it out.
    ridge: { ...standardised(ridge), intercept: 0 },
    logistic: standardised(logistic),
  };
}

/** The first column is the constant. */
function describeColumns({ xx }: Products): { means: number[]; variances: number[] } {
  const rows = xx[0][0];
  const means = xx[0].map((total) => total / rows);
  return { means, variances: means.map((mean, i) => Math.max(0, xx[i][i] / rows - mean * mean)) };
}

function withDiagonal(products: Products, added: readonly number[]): Products {
  return { ...products, xx: products.xx.map((row, i) => row.with(i, row[i] + added[i])) };
}

/** Ridge regression on the standardised columns, with the constant left free. */
export function ridgeWeights(products: Products, penalty: number): number[] {
  const stiffness = describeColumns(products).variances.map(
    (variance) => penalty * variance * products.xx[0][0],
  );
  return solve(withDiagonal(products, stiffness));
}

function choosePenalty(fitted: Products | undefined, scored: Products | undefined): number {
  if (!fitted?.yy || !scored?.yy) return PENALTIES[0];
  const gains = PENALTIES.map((penalty) =>
    explained(scored, withoutDrift(ridgeWeights(fitted, penalty), fitted)),
  );
  return PENALTIES[gains.indexOf(Math.max(...gains))];
}
