import type { Pass } from "../splits/split-data.js";
import { type Blocks, cutBlocks, mapBlocks, mergeBlocks } from "../statistics/blocks.js";
import { mergeMoments, type Moments, momentsOf } from "../statistics/moments.js";
import type { RowChunk } from "../statistics/row-chunks.js";
import { scaleRows, type Scales } from "../statistics/scale.js";
import { combine } from "../statistics/vectors.js";
import { timesOfDay } from "./edges.js";

/** One way to sort rows into buckets. */
export interface Cut {
  /** A feature's index, or a clock in seconds: since the epoch, or since local midnight. */
  readonly by: number | "time" | "time_of_day";
  /** A value is in bucket i if i of these are at or below it. NaN is in none. */
  readonly edges: readonly number[];
}

/** Compares `x` with what `forecast` misses of the return. Both are weights on the constant and the scaled features. */
export interface ResidualCut extends Cut {
  readonly x: readonly number[];
  readonly forecast: readonly number[];
}

/** Without `scales`, each bucket compares the first feature with the first target, as they are. */
export type BucketPlan = { readonly timezone: string } & (
  { readonly cuts: readonly Cut[] } | { readonly cuts: readonly ResidualCut[]; readonly scales: Scales }
);

/** By block of time, cut and bucket. */
export type BucketSums = Blocks<readonly (readonly Moments[])[]>;

export const BUCKET_SUMS: Pass<BucketPlan, BucketSums> = {
  task: { module: "analysis/buckets/bucket-sums" },
  merge: mergeBucketSums,
};

function mergeBucketSums(a: BucketSums, b: BucketSums): BucketSums {
  return mergeBlocks(a, b, (earlier, later) =>
    earlier.map((buckets, cut) => buckets.map((moments, i) => mergeMoments(moments, later[cut][i]))),
  );
}

export function bucketOf(sums: BucketSums, cut: number, bucket: number): Blocks<Moments> {
  return mapBlocks(sums, (cell) => cell[cut][bucket]);
}

/** Overwrites the chunk. */
export function addToBucketSums(earlier: BucketSums, chunk: RowChunk, plan: BucketPlan): BucketSums {
  const withTarget = (column: Float64Array): Float64Array =>
    column.filter((_, row) => !Number.isNaN(chunk.targets[0][row]));
  const seconds = withTarget(chunk.seconds);
  const keys = plan.cuts.map(({ by }) => {
    if (typeof by === "number") return withTarget(chunk.features[by]);
    return by === "time" ? seconds : timesOfDay(seconds, plan.timezone);
  });
  const asTheyAre = [chunk.features[0], chunk.targets[0]].map(withTarget);
  const pairs = "scales" in plan ? residualPairs(chunk, plan.scales, plan.cuts) : keys.map(() => asTheyAre);

  const masked = plan.cuts.map(({ edges }, cut) =>
    [-Infinity, ...edges].map((low, i) => {
      const high = edges.at(i) ?? Infinity;
      return pairs[cut][0].map((x, row) => (keys[cut][row] >= low && keys[cut][row] < high ? x : NaN));
    }),
  );
  const sums = mapBlocks(cutBlocks(seconds, earlier), ([from, to]) =>
    masked.map((buckets, cut) => buckets.map((x) => momentsOf(x, pairs[cut][1], from, to))),
  );
  return mergeBucketSums(earlier, sums);
}

function residualPairs(chunk: RowChunk, scales: Scales, cuts: readonly ResidualCut[]): Float64Array[][] {
  const { columns, target } = scaleRows(chunk, scales);
  return cuts.map(({ x, forecast }) => [
    combine(columns, x),
    combine([target, ...columns], [1, ...forecast.map((weight) => -weight)]),
  ]);
}
