import { bucketOf, type BucketSums } from "../../../analysis/buckets/bucket-sums.js";
import { cellsOf, mapBlocks } from "../../../analysis/statistics/blocks.js";
import { errorOfSum, MIN_BLOCKS } from "../../../analysis/statistics/estimate.js";
import { mergeMoments, NO_MOMENTS, productAbout } from "../../../analysis/statistics/moments.js";
import { sum } from "../../../analysis/statistics/vectors.js";

/** The training rows in one bucket. A figure is NaN where they are too few to give it. */
export interface Group {
  /** The upper edge; Infinity for the last group. */
  readonly upTo: number;
  readonly share: number;
  /** In a bucket of values, the mean residual return, in the target's unit. Elsewhere, the partial IC. */
  readonly value: number;
  readonly t: number;
}

/** `unit` is what a scaled return of 1 stands for. With it a group's value is a mean, and without it a correlation. */
export function groupsOf(
  sums: BucketSums,
  cut: number,
  edges: readonly number[],
  horizonS: number,
  unit?: number,
): Group[] {
  const groups = [...edges, Infinity].map((upTo, bucket) => {
    const blocks = bucketOf(sums, cut, bucket);
    const { count, meanX, meanY, xx, yy } = cellsOf(blocks).reduce(mergeMoments, NO_MOMENTS);
    // About zero, which is the mean of both residuals over all of train.
    const error = errorOfSum(
      mapBlocks(blocks, (cell) => ({ rows: cell.count, sum: productAbout(cell, 0, 0) })),
      horizonS,
    );
    const correlation = error.total / Math.sqrt((xx + count * meanX ** 2) * (yy + count * meanY ** 2));
    const isEnough = error.blocks >= MIN_BLOCKS;
    // The mean of a few rows would be all but a record.
    const value = unit === undefined ? correlation : isEnough ? unit * meanY : NaN;
    return { upTo, rows: count, value, t: isEnough ? error.total / error.standardError : NaN };
  });
  const all = sum(groups.map(({ rows }) => rows));
  return groups.flatMap(({ rows, ...group }) => (rows > 0 ? [{ ...group, share: rows / all }] : []));
}
