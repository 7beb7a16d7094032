import { type Blocks, cutBlocks, mapBlocks, mergeBlocks, noBlocks } from "../statistics/blocks.js";
import { mergeMoments, type Moments, momentsOf } from "../statistics/moments.js";
import type { Forecasts } from "./forecast.js";

/** Sufficient statistics of a model's forecasts. */
export interface ForecastSums {
  /** The ridge forecast with the return. */
  readonly pairs: Blocks<Moments>;
  /** Rows where the mid moved, and over those the logistic model's right calls and summed log loss. */
  readonly moves: number;
  readonly hits: number;
  readonly logLoss: number;
}

export function noForecastSums(horizonS: number): ForecastSums {
  return { pairs: noBlocks(horizonS), moves: 0, hits: 0, logLoss: 0 };
}

export function mergeForecastSums(a: ForecastSums, b: ForecastSums): ForecastSums {
  return {
    pairs: mergeBlocks(a.pairs, b.pairs, mergeMoments),
    moves: a.moves + b.moves,
    hits: a.hits + b.hits,
    logLoss: a.logLoss + b.logLoss,
  };
}

export function addToForecastSums(
  totals: ForecastSums,
  seconds: Float64Array,
  { returns, upChances }: Forecasts,
  target: Float64Array,
): ForecastSums {
  let moves = 0;
  let hits = 0;
  let logLoss = 0;
  for (let row = 0; row < target.length; row++) {
    if (!(Math.abs(target[row]) > 0)) continue;
    const chanceGiven = target[row] > 0 ? upChances[row] : 1 - upChances[row];
    moves++;
    hits += chanceGiven === 0.5 ? 0.5 : Number(chanceGiven > 0.5);
    logLoss -= Math.log(Math.max(Number.EPSILON, chanceGiven));
  }
  const pairs = mapBlocks(cutBlocks(seconds, totals.pairs), ([from, to]) =>
    momentsOf(returns, target, from, to),
  );
  return mergeForecastSums(totals, { pairs, moves, hits, logLoss });
}
