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
