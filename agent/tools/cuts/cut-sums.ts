import { type Blocks, cutBlocks, mapBlocks, mergeBlocks } from "../../../analysis/statistics/blocks.js";
import type { RowChunk } from "../../../analysis/statistics/row-chunks.js";
import { scaleRows, type Scales } from "../../../analysis/statistics/scale.js";
import { addVectors, combine } from "../../../analysis/statistics/vectors.js";
import { ZoneClock } from "../../../engine/time/zone-clock.js";

/** One way to sort rows into groups, and the pair of series to compare within each. */
export interface Cut {
  /** A feature's index, or a clock in seconds: since the epoch, or since local midnight. */
  readonly by: number | "time" | "time_of_day";
  /** Ascending. A group holds the values above one edge and up to the next. NaN is in none. */
  readonly edges: readonly number[];
  /** Weights on the constant and the scaled features. */
  readonly x: readonly number[];
  /** The forecast whose miss is the residual return, r. */
  readonly forecast: readonly number[];
}

export interface ResidualCutPlan {
  readonly scales: Scales;
  readonly timezone: string;
  readonly cuts: readonly Cut[];
}

/** Offsets of a group's sums. A block's cell holds every group of every cut, in order. */
export const [ROWS, XR, XX, RR, GROUP_WIDTH] = [0, 1, 2, 3, 4];

export type ResidualCutSums = Blocks<Float64Array>;

export const mergeResidualCutSums = (a: ResidualCutSums, b: ResidualCutSums): ResidualCutSums =>
  mergeBlocks(a, b, addVectors);

/** Where each cut starts in a cell, and then the cell's length. */
export function offsetsOf(cuts: readonly Cut[]): number[] {
  const offsets = [0];
  for (const { edges } of cuts) offsets.push(offsets[offsets.length - 1] + GROUP_WIDTH * (edges.length + 1));
  return offsets;
}

export function secondsOfDay(seconds: Float64Array, timezone: string): Float64Array {
  const clock = new ZoneClock(timezone, 0n);
  return seconds.map((time) => time - Math.round(clock.midnightBefore(time * 1e9) / 1e9));
}

/** Overwrites the chunk. */
export function addCutSums(
  sums: ResidualCutSums,
  chunk: RowChunk,
  { scales, timezone, cuts }: ResidualCutPlan,
): ResidualCutSums {
  const hasTarget = (_: number, row: number): boolean => !Number.isNaN(chunk.targets[0][row]);
  const times = chunk.seconds.filter(hasTarget);
  const keys = new Map<Cut["by"], Float64Array>([["time", times]]);
  for (const { by } of cuts) {
    if (keys.has(by)) continue;
    keys.set(
      by,
      typeof by === "number" ? chunk.features[by].filter(hasTarget) : secondsOfDay(times, timezone),
    );
  }

  const { columns, target } = scaleRows(chunk, scales);
  const offsets = offsetsOf(cuts);
  const ranges = cutBlocks(times, sums);
  const added = mapBlocks(ranges, () => new Float64Array(offsets[cuts.length]));
  cuts.forEach(({ by, edges, x: weights, forecast }, index) => {
    const key = keys.get(by) as Float64Array;
    const x = combine(columns, weights);
    const r = combine([target, ...columns], [1, ...forecast.map((weight) => -weight)]);
    ranges.cells.forEach(([, [from, to]], block) => {
      const cell = added.cells[block][1];
      for (let row = from; row < to; row++) {
        if (Number.isNaN(key[row])) continue;
        let group = 0;
        while (group < edges.length && key[row] > edges[group]) group++;
        const at = offsets[index] + GROUP_WIDTH * group;
        cell[at + ROWS]++;
        cell[at + XR] += x[row] * r[row];
        cell[at + XX] += x[row] * x[row];
        cell[at + RR] += r[row] * r[row];
      }
    });
  });
  return mergeResidualCutSums(sums, added);
}
