import { type Blocks, cutBlocks, mapBlocks, mergeBlocks } from "../statistics/blocks.js";
import { mergeMoments, type Moments, momentsOf } from "../statistics/moments.js";

/** Several forecasts of one horizon, each paired with the return on the same rows. */
export type ForecastPairs = Blocks<readonly Moments[]>;

export function mergeForecastPairs(a: ForecastPairs, b: ForecastPairs): ForecastPairs {
  return mergeBlocks(a, b, (earlier, later) => earlier.map((moments, i) => mergeMoments(moments, later[i])));
}

export function addForecastPairs(
  earlier: ForecastPairs,
  seconds: Float64Array,
  forecasts: readonly Float64Array[],
  target: Float64Array,
): ForecastPairs {
  const pairs = mapBlocks(cutBlocks(seconds, earlier), ([from, to]) =>
    forecasts.map((returns) => momentsOf(returns, target, from, to)),
  );
  return mergeForecastPairs(earlier, pairs);
}
