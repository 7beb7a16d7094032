import tCdf from "@stdlib/stats-base-dists-t-cdf";
import tQuantile from "@stdlib/stats-base-dists-t-quantile";
import { type Blocks, cellsOf } from "./blocks.js";
import type { Estimate } from "./figures.js";

/** With fewer blocks than this there is not enough evidence for any figure. */
export const MIN_BLOCKS = 10;

/** One block's part of a sum of products. */
export interface BlockSum {
  readonly rows: number;
  readonly sum: number;
}

export interface SumError {
  readonly total: number;
  readonly standardError: number;
  readonly blocks: number;
}

/**
 * The standard error of a sum, from how its blocks differ. Neighbours share the returns that straddle
 * them, so the variance is raised by the most that overlap alone can hide, or by the neighbours'
 * measured covariance if that is more. One wild block raises the error as much as the sum.
 */
export function errorOfSum(blocks: Blocks<BlockSum>, horizonS: number): SumError {
  const cells = cellsOf(blocks).filter(({ rows }) => rows > 0);
  const rows = cells.reduce((count, cell) => count + cell.rows, 0);
  const total = cells.reduce((sum, cell) => sum + cell.sum, 0);
  let squares = 0;
  let neighbours = 0;
  let previous = 0;
  for (const cell of cells) {
    const deviation = cell.sum - (total * cell.rows) / rows;
    // A block that holds much of the data pulls the mean towards itself, and so understates its deviation.
    squares += deviation ** 2 / (1 - cell.rows / rows);
    neighbours += deviation * previous;
    previous = deviation;
  }
  const variance = Math.max(squares / (1 - horizonS / (3 * blocks.lengthS)), squares + neighbours);
  return { total, standardError: Math.sqrt(variance), blocks: cells.length };
}

/** The correlation `total ÷ scale`, or null if the evidence is too thin to give one. */
export function correlationEstimate(
  { total, standardError, blocks }: SumError,
  scale: number,
): Estimate | null {
  const t = total / standardError;
  if (blocks < MIN_BLOCKS || !Number.isFinite(t) || !(scale > 0 && scale < Infinity)) return null;
  const margin = tQuantile(0.975, blocks - 1) * standardError;
  const bounded = (sum: number): number => Math.max(-1, Math.min(1, sum / scale));
  return { value: bounded(total), low: bounded(total - margin), high: bounded(total + margin), t };
}

/** The chance of a t-statistic this high or higher. */
export function upperTail(t: number, blocks: number): number {
  return tCdf(-t, blocks - 1);
}
