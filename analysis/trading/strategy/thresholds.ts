import type { Distribution } from "../../statistics/distribution.js";

/** 1 is to buy, −1 to sell, and 0 no opinion. */
export type Vote = -1 | 0 | 1;

export interface Thresholds {
  readonly direction: 1 | -1;
  /** Infinite where a side never fires. */
  readonly lower: number;
  readonly upper: number;
}

/** A value that this share of rows reach is the signal at rest, not a tail. */
const USUAL = 0.6;

export function voteOf(value: number, { direction, lower, upper }: Thresholds): Vote {
  const tail = Number(value >= upper) - Number(value <= lower);
  return tail === 0 ? 0 : ((direction * tail) as Vote);
}

/** Thresholds with about `share` of the values at or beyond each. */
export function thresholdsOf(
  { values, weights }: Distribution,
  share: number,
  direction: 1 | -1,
): Thresholds {
  return {
    direction,
    lower: edgeOf(values, weights, share) ?? -Infinity,
    upper: edgeOf(values.toReversed(), weights.toReversed(), share) ?? Infinity,
  };
}

/** `values` run from the extreme inwards. */
function edgeOf(values: readonly number[], weights: readonly number[], share: number): number | undefined {
  const total = weights.reduce((sum, weight) => sum + weight, 0);
  let reached = 0;
  for (let i = 0; i < values.length; i++) {
    reached += weights[i];
    if (reached > USUAL * total) return i > 0 ? values[i - 1] : undefined;
    if (reached >= share * total) return values[i];
  }
  return undefined;
}
