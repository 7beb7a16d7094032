import type { TaskContext } from "../../../engine/rows/task-context.js";
import { combine } from "../../statistics/vectors.js";
import { type MartingaleSums, MartingaleTest } from "../../statistics/martingale-test.js";
import { scaleRows, type Scales } from "../../statistics/scale.js";
import { foldRows } from "../../splits/fold-rows.js";
import type { Part, PartResult } from "../../splits/part.js";

/** Stakes `weights · (1, features)` on every row's return. */
export default async function martingaleTest(
  input: Part & { scales: Scales; weights: readonly number[] },
  context: TaskContext,
): Promise<PartResult<MartingaleSums>> {
  const empty = new MartingaleTest(input.request.horizonsS[0]);
  const { statistics, summary } = await foldRows(input, context, empty, (accumulator, chunk) => {
    const { seconds, columns, target } = scaleRows(chunk, input.scales);
    accumulator.add(seconds, combine(columns, input.weights), target);
    return accumulator;
  });
  return { statistics: statistics.finish(), summary };
}
