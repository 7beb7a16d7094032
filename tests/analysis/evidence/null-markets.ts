import type { Random } from "../../../engine/random.js";
import { cumulative, forwardReturns, noise, series, smoothed } from "./toy-rows.js";

type Market = (random: Random, rows: number) => { features: Float64Array[]; target: Float64Array };

const volatility = (random: Random, rows: number) => smoothed(noise(random, rows), 60).map(Math.exp);
/** Student's t with two degrees of freedom, whose variance is infinite. */
const heavy = (random: Random, rows: number) =>
  series(rows, () => random.normal() / Math.sqrt(random.exponential()));

function ofSteps(
  steps: (random: Random, rows: number) => Float64Array,
  feature: (steps: Float64Array, random: Random) => Float64Array,
): Market {
  return (random, rows) => {
    const moves = steps(random, rows);
    return { features: [feature(moves, random)], target: forwardReturns(moves) };
  };
}

/** In each, the last feature adds nothing to the others. */
export const NULL_MARKETS: Record<string, Market> = {
  "a persistent feature": ofSteps(noise, (steps, random) => smoothed(noise(random, steps.length), 300)),
  "the price itself": ofSteps(noise, cumulative),
  momentum: ofSteps(noise, (steps) => smoothed(steps, 20)),
  "momentum with heavy tails": ofSteps(heavy, (steps) => smoothed(steps, 20)),
  "a price that seldom moves": ofSteps(
    (random, rows) => series(rows, () => (random.chance(0.03) ? random.pick([-1, 1]) : 0)),
    (steps) => smoothed(steps, 10),
  ),
  "a clock in a drifting market": ofSteps(
    (random, rows) => noise(random, rows).map((step) => step + 0.2),
    (steps) => series(steps.length, (row) => row),
  ),
  "volatility that the feature shares": (random, rows) => {
    const scale = volatility(random, rows);
    const flow = smoothed(noise(random, rows), 20);
    return {
      features: [series(rows, (row) => scale[row] * flow[row])],
      target: forwardReturns(series(rows, (row) => scale[row] * random.normal())),
    };
  },
  "skewed moves that the feature foresees": (random, rows) => {
    const side = smoothed(noise(random, rows), 30).map(Math.sign);
    const steps = series(rows, (row) => (side[row - 1] ?? 0) * (random.chance(0.1) ? -9 : 1));
    return { features: [side], target: forwardReturns(steps) };
  },
  "one outlier in both, on each split": (random, rows) => {
    const steps = noise(random, rows);
    const feature = smoothed(noise(random, rows), 10);
    for (const row of [0.4 * rows, 0.9 * rows].map(Math.round)) feature[row] = steps[row + 1] = 1e6;
    return { features: [feature], target: forwardReturns(steps) };
  },
  "a noisy copy of a baseline feature that predicts": (random, rows) => {
    const held = smoothed(noise(random, rows), 20);
    const other = smoothed(noise(random, rows), 20);
    return {
      features: [held, series(rows, (row) => held[row] + other[row])],
      target: forwardReturns(series(rows, (row) => 0.2 * (held[row - 1] ?? 0) + random.normal())),
    };
  },
};

/** The feature's IC is about `strength`. */
export const planted =
  (strength: number): Market =>
  (random, rows) => {
    const signal = smoothed(noise(random, rows), 20);
    const steps = series(rows, (row) => 0.39 * strength * (signal[row - 1] ?? 0) + random.normal());
    return { features: [signal], target: forwardReturns(steps) };
  };
