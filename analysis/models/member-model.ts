import { InputError } from "../../engine/errors.js";
import type { FeatureColumn } from "../../engine/replay/runtime/feature-module.js";
import { firstFew } from "../../engine/text/first-few.js";
import { deviationOf } from "../pools/member-scale.js";
import { productOf } from "../pools/products.js";
import type { SplitData } from "../splits/split-data.js";
import { type CombinedModel, type Linear, POOLED_MODEL_VERSION } from "./model.js";

/** A model that was fitted on a pool's scaled rows, with the scales that let it take raw ones. */
export async function withMemberScales(
  model: CombinedModel,
  data: SplitData,
  columns: readonly FeatureColumn[],
): Promise<CombinedModel> {
  if (data.members.length === 0) return model;
  const scales = await data.memberScales(columns);
  const instruments = data.members.map((symbol) => {
    const { features, returns } = scales.of(symbol);
    const own = features.map((scale) => ({ centre: scale.centre, deviation: deviationOf(scale) }));
    return { symbol, features: own, returns };
  });
  return { ...model, version: POOLED_MODEL_VERSION, instruments };
}

/** A pool's model as one instrument's own, which takes its raw features and forecasts its returns. Any other is unchanged. */
export function memberModel(pooled: CombinedModel, symbol: string | undefined): CombinedModel {
  const { instruments, ...model } = pooled;
  if (!instruments) return pooled;
  const member = [symbol, productOf(symbol ?? "")]
    .map((name) => instruments.find((each) => each.symbol === name))
    .find(Boolean);
  if (!member) {
    const known = firstFew(
      instruments.map((each) => each.symbol),
      "more",
      8,
    );
    throw new InputError(
      symbol === undefined
        ? `The saved model is of a pool. Say which member this is with \`instrument:\`: ${known}.`
        : `The saved model is of a pool without ${symbol}: it has ${known}. Fit it again with \`touchstone forecast\`.`,
    );
  }
  // A member with no rows on train has no forecast.
  const factor = member.returns || NaN;
  const unscaled = ({ intercept, weights }: Linear): Linear => ({
    intercept: intercept / factor,
    weights: weights.map((weight) => weight / factor),
  });
  return {
    ...model,
    version: 1,
    features: model.features.map((feature, i) => {
      const { centre, deviation } = member.features[i];
      if (deviation === 0) return { ...feature, low: feature.fill, high: feature.fill };
      const [fill, low, high, mean] = [feature.fill, feature.low, feature.high, feature.mean].map(
        (value) => centre + value * deviation,
      );
      return { ...feature, fill, low, high, mean, deviation: feature.deviation * deviation };
    }),
    ridge: unscaled(model.ridge),
    other_horizons: model.other_horizons?.map((other) => ({ ...other, ridge: unscaled(other.ridge) })),
  };
}
