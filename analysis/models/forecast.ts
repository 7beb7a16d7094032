import { InputError } from "../../engine/errors.js";
import { combine } from "../statistics/vectors.js";
import type { CombinedModel, Linear, ModelFeature } from "./model.js";

export interface Forecasts {
  /** Over the model's `horizon_s`, in its target unit. */
  readonly returns: Float64Array;
  /** The chance that the mid ends higher, given that it moves. */
  readonly upChances: Float64Array;
  /** The returns over each of its `other_horizons`. */
  readonly otherReturns: readonly Float64Array[];
}

export function sigmoid(logOdds: number): number {
  return 1 / (1 + Math.exp(-logOdds));
}

/** `features` are columns of raw values in the model's order, with NaN for a missing one. */
export function forecast(model: CombinedModel, features: readonly Float64Array[]): Forecasts {
  if (model.instruments)
    throw new InputError("The model is of a pool. Take one instrument's with `memberModel(model, symbol)`.");
  const apply = linearOver(model.features, features);
  return {
    returns: apply(model.ridge),
    upChances: apply(model.logistic).map(sigmoid),
    otherReturns: (model.other_horizons ?? []).map(({ ridge }) => apply(ridge)),
  };
}

/** Fills, clips and standardises the columns once, for any number of sets of weights. */
export function linearOver(
  features: readonly ModelFeature[],
  values: readonly Float64Array[],
): (linear: Linear) => Float64Array {
  if (values.length < features.length) {
    throw new InputError(
      `The model takes ${features.length} columns and got ${values.length}. ` +
        `Give ${features.map(({ name }) => name).join(", ")}, in that order.`,
    );
  }
  const standardised = features.map(({ fill, low, high, mean, deviation }, i) =>
    values[i].map(
      (value) => ((Number.isNaN(value) ? fill : Math.min(high, Math.max(low, value))) - mean) / deviation,
    ),
  );
  const columns = [new Float64Array(values[0].length).fill(1), ...standardised];
  return ({ intercept, weights }) => combine(columns, [intercept, ...weights]);
}
