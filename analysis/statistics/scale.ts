import { type Distribution, joinDistributions, quantileOf } from "./distribution.js";
import type { RowChunk } from "./row-chunks.js";

/** Values count up to twice as far out as this share of them lie: about five deviations of a normal. */
const BULK = 0.99;

/** Fixed on train. A value becomes (value − centre) ÷ reach, clipped to ±1, and a missing one 0. */
export interface Scale {
  readonly centre: number;
  /** 0 for a column that never varied. */
  readonly reach: number;
}

export interface Scales {
  readonly features: readonly Scale[];
  readonly target: Scale;
}

/** Values at the centre are left out of the reach, so that a feature that is mostly zero keeps the rest. */
export function scaleOf({ values, weights }: Distribution, centre?: number): Scale {
  if (values.length < 2) return { centre: values[0] ?? 0, reach: 0 };
  const middle = centre ?? quantileOf({ values, weights }, 0.5);
  const side = (sign: number): Distribution => {
    const indexes = values.map((_, i) => i).filter((i) => sign * (values[i] - middle) > 0);
    if (sign < 0) indexes.reverse();
    return {
      values: indexes.map((i) => sign * (values[i] - middle)),
      weights: indexes.map((i) => weights[i]),
    };
  };
  const reach = 2 * quantileOf(joinDistributions(side(-1), side(1)), BULK);
  return { centre: middle, reach: Number.isFinite(reach) ? reach : 0 };
}

function applyScale(value: number, { centre, reach }: Scale): number {
  const scaled = (value - centre) / reach;
  return reach === 0 || Number.isNaN(scaled) ? 0 : scaled > 1 ? 1 : scaled < -1 ? -1 : scaled;
}

/** The rows that have the first target, ready for regression. */
export interface ScaledRows {
  readonly seconds: Float64Array;
  /** A column of ones, then the features. */
  readonly columns: readonly Float64Array[];
  readonly target: Float64Array;
}

/** Overwrites the chunk. */
export function scaleRows({ seconds, features, targets: [target] }: RowChunk, scales: Scales): ScaledRows {
  const kept = new Int32Array(target.length);
  let rows = 0;
  for (let row = 0; row < target.length; row++) {
    if (Number.isNaN(target[row])) continue;
    seconds[rows] = seconds[row];
    kept[rows++] = row;
  }
  const scaled = (column: Float64Array, scale: Scale): Float64Array => {
    for (let row = 0; row < rows; row++) column[row] = applyScale(column[kept[row]], scale);
    return column.subarray(0, rows);
  };
  return {
    seconds: seconds.subarray(0, rows),
    columns: [
      new Float64Array(rows).fill(1),
      ...features.map((column, i) => scaled(column, scales.features[i])),
    ],
    target: scaled(target, scales.target),
  };
}
