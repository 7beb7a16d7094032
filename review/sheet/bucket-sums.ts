import { type Blocks, cutBlocks, mapBlocks, mergeBlocks } from "../../analysis/statistics/blocks.js";
import { centredRanks, type Distribution } from "../../analysis/statistics/distribution.js";
import { mergeMoments, type Moments, momentsOf } from "../../analysis/statistics/moments.js";
import type { RowChunk } from "../../analysis/statistics/row-chunks.js";
import { utcOffsetS } from "../../engine/time/time-zone.js";
import { SECONDS_PER_DAY } from "../../engine/time/timestamp.js";

/** Clocks change only on a quarter of an hour. */
const QUARTER_S = 900;

/** A value is in bucket i if i of the edges are at or below it. */
export interface BucketPlan {
  /** For each of the request's columns: the feature, the spread and the volatility. */
  readonly edges: readonly (readonly number[])[];
  /** In seconds since midnight in `timezone`. */
  readonly timeEdges: readonly number[];
  readonly timezone: string;
}

/** The feature with the first target: by cut, which is each column and then the time of day, and by bucket. */
export type BucketSums = Blocks<readonly (readonly Moments[])[]>;

/** Edges of buckets of equal weight. Ties go by their mid-rank, so a usual value sits in the middle and some are empty. */
export function bucketEdges({ values, weights }: Distribution, buckets: number): number[] {
  const ranks = centredRanks(weights);
  return Array.from({ length: buckets - 1 }, (_, i) => {
    const first = ranks.findIndex((rank) => rank + 0.5 >= (i + 1) / buckets);
    if (first <= 0) return first === 0 ? -Infinity : Infinity;
    // Halfway, since rounding may leave a tied value a hair to either side of itself.
    return (values[first - 1] + values[first]) / 2;
  });
}

export function timesOfDay(seconds: Float64Array, timezone: string): Float64Array {
  let [quarter, offsetS] = [NaN, 0];
  return seconds.map((time) => {
    const start = time - (time % QUARTER_S);
    if (start !== quarter) [quarter, offsetS] = [start, utcOffsetS(timezone, start)];
    return (time + offsetS) % SECONDS_PER_DAY;
  });
}

export function mergeBucketSums(a: BucketSums, b: BucketSums): BucketSums {
  return mergeBlocks(a, b, (earlier, later) =>
    earlier.map((buckets, cut) => buckets.map((moments, i) => mergeMoments(moments, later[cut][i]))),
  );
}

export function addToBucketSums(earlier: BucketSums, chunk: RowChunk, plan: BucketPlan): BucketSums {
  const { seconds, features, targets } = chunk;
  const cutBy = [...features, timesOfDay(seconds, plan.timezone)];
  const masked = [...plan.edges, plan.timeEdges].map((edges, cut) =>
    [-Infinity, ...edges].map((low, i) => {
      const high = edges.at(i) ?? Infinity;
      return features[0].map((value, row) =>
        cutBy[cut][row] >= low && cutBy[cut][row] < high ? value : NaN,
      );
    }),
  );
  const sums = mapBlocks(cutBlocks(seconds, earlier), ([from, to]) =>
    masked.map((buckets) => buckets.map((values) => momentsOf(values, targets[0], from, to))),
  );
  return mergeBucketSums(earlier, sums);
}
