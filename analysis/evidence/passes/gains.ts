import { addBlockSums, designEffect } from "../../pools/design-effect.js";
import { type Blocks, mergeBlocks } from "../../statistics/blocks.js";
import type { BlockSum } from "../../statistics/estimate.js";
import { type MartingaleSums, mergeMartingaleSums } from "../../statistics/martingale-test.js";

/** The martingale test's sums, with its gain in each block of time. */
export interface Gains extends MartingaleSums {
  readonly blocks: Blocks<BlockSum>;
}

export function mergeGains(a: Gains, b: Gains): Gains {
  return { ...mergeMartingaleSums(a, b), blocks: mergeBlocks(a.blocks, b.blocks, addBlockSums) };
}

/** Members' variances add up only if they gain independently. The blocks tell how far they do not. */
export function clusteredByTime(
  { gain, variance }: Gains,
  members: readonly Gains[],
  horizonS: number,
): MartingaleSums {
  return {
    gain,
    variance:
      variance *
      designEffect(
        members.map(({ blocks }) => blocks),
        horizonS,
      ),
  };
}
