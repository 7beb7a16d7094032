import { type Blocks, cutBlocks, mapBlocks, mergeBlocks } from "../statistics/blocks.js";
import { mergeMoments, type Moments, momentsOf } from "../statistics/moments.js";

/** One forecast, beside the model's. */
export interface Rival {
  /** The forecast with the return. */
  readonly own: Moments;
  /** What the model adds to the forecast, with what the forecast leaves of the return. */
  readonly added: Moments;
}

/** Several forecasts of one horizon on the same rows. The first is the model's. */
export type ForecastPairs = Blocks<readonly Rival[]>;

export function mergeForecastPairs(a: ForecastPairs, b: ForecastPairs): ForecastPairs {
  return mergeBlocks(a, b, (earlier, later) =>
    earlier.map(({ own, added }, i) => ({
      own: mergeMoments(own, later[i].own),
      added: mergeMoments(added, later[i].added),
    })),
  );
}

export function addForecastPairs(
  earlier: ForecastPairs,
  seconds: Float64Array,
  forecasts: readonly Float64Array[],
  target: Float64Array,
): ForecastPairs {
  const rivals = forecasts.map((returns) => {
    const [added, left] = [forecasts[0], target].map((column) =>
      column.map((value, row) => value - returns[row]),
    );
    return { returns, added, left };
  });
  const pairs = mapBlocks(cutBlocks(seconds, earlier), ([from, to]) =>
    rivals.map(({ returns, added, left }) => ({
      own: momentsOf(returns, target, from, to),
      added: momentsOf(added, left, from, to),
    })),
  );
  return mergeForecastPairs(earlier, pairs);
}
