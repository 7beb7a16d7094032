import { type Blocks, mergeBlocks } from "../statistics/blocks.js";
import { type BlockSum, errorOfSum } from "../statistics/estimate.js";
import { sum } from "../statistics/vectors.js";

export const addBlockSums = (a: BlockSum, b: BlockSum): BlockSum => ({
  rows: a.rows + b.rows,
  sum: a.sum + b.sum,
});

/**
 * The variance of the members' total, over what it would be if they were independent: 1 for unrelated
 * markets, and n for n copies of one. It is never less than 1.
 */
export function designEffect(members: readonly Blocks<BlockSum>[], horizonS: number): number {
  if (members.length < 2) return 1;
  const total = members.reduce((a, b) => mergeBlocks(a, b, addBlockSums));
  const sameBlocks = { ...total, cells: [] };
  const varianceOf = (blocks: Blocks<BlockSum>): number =>
    errorOfSum(mergeBlocks(sameBlocks, blocks, addBlockSums), horizonS).standardError ** 2 || 0;
  return Math.max(1, varianceOf(total) / sum(members.map(varianceOf)) || 1);
}
