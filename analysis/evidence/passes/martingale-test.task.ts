import type { TaskContext } from "../../../engine/rows/task-context.js";
import { addBlockSums } from "../../pools/design-effect.js";
import { cutBlocks, mapBlocks, mergeBlocks, noBlocks } from "../../statistics/blocks.js";
import type { BlockSum } from "../../statistics/estimate.js";
import { columnDot, combine } from "../../statistics/vectors.js";
import { MartingaleTest } from "../../statistics/martingale-test.js";
import { scaleRows, type Scales } from "../../statistics/scale.js";
import { foldRows } from "../../splits/fold-rows.js";
import type { Part, PartResult } from "../../splits/part.js";
import type { Gains } from "./gains.js";

/** Stakes `weights · (1, features)` on every row's return. */
export default async function martingaleTest(
  input: Part & { scales: Scales; weights: readonly number[] },
  context: TaskContext,
): Promise<PartResult<Gains>> {
  const empty = new MartingaleTest(input.request.horizonsS[0]);
  let blocks = noBlocks<BlockSum>(input.request.horizonsS[0]);
  const { statistics, summary } = await foldRows(input, context, empty, (accumulator, chunk) => {
    const { seconds, columns, target } = scaleRows(chunk, input.scales);
    const positions = combine(columns, input.weights);
    accumulator.add(seconds, positions, target);
    const gains = mapBlocks(cutBlocks(seconds, blocks), ([from, to]) => ({
      rows: to - from,
      sum: columnDot(positions, target, from, to),
    }));
    blocks = mergeBlocks(blocks, gains, addBlockSums);
    return accumulator;
  });
  return { statistics: { ...statistics.finish(), blocks }, summary };
}
