import type { TaskContext } from "../../engine/rows/task-context.js";
import { foldRows } from "../splits/fold-rows.js";
import type { Part, PartResult } from "../splits/part.js";
import { scaleRows, type Scales } from "../statistics/scale.js";
import { combine } from "../statistics/vectors.js";
import { sigmoid } from "./forecast.js";
import { addToRegressionSums, noRegressionSums, type RegressionSums } from "./regression-sums.js";

/** Keeps a row that is forecast with certainty from dividing by zero. */
const MIN_VARIANCE = 1e-6;

/** The weighted regression whose solution is Newton's next step from `weights`, over rows where the mid moved. */
export default function newtonStep(
  input: Part & { scales: Scales; weights: readonly number[] },
  context: TaskContext,
): Promise<PartResult<RegressionSums>> {
  const empty = noRegressionSums(input.scales.features.length, input.request.horizonsS[0]);
  return foldRows(input, context, empty, (earlier, chunk) => {
    const { seconds, columns, target } = scaleRows(chunk, input.scales);
    const logOdds = combine(columns, input.weights);
    const chances = logOdds.map(sigmoid);
    const roots = chances.map((p, row) =>
      target[row] === 0 ? 0 : Math.sqrt(Math.max(MIN_VARIANCE, p * (1 - p))),
    );
    const working = chances.map((p, row) =>
      target[row] === 0 ? 0 : roots[row] * logOdds[row] + (Number(target[row] > 0) - p) / roots[row],
    );
    for (const column of columns) for (let row = 0; row < column.length; row++) column[row] *= roots[row];
    return addToRegressionSums(earlier, { seconds, columns, target: working });
  });
}
