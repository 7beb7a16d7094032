import type { TaskContext } from "../../engine/rows/task-context.js";
import { foldRows } from "../splits/fold-rows.js";
import type { Part, PartResult } from "../splits/part.js";
import { scaleRows, type Scales } from "../statistics/scale.js";
import { mergeProducts, noProducts, type Products, productsOf } from "../statistics/products.js";
import { combine } from "../statistics/vectors.js";
import { sigmoid } from "./forecast.js";

/** Keeps a row that is forecast with certainty from dividing by zero. */
const MIN_VARIANCE = 1e-12;

/** The logistic likelihood's curvature (`xx`) and gradient (`xy`) at `weights`, over rows where the mid moved. */
export default function newtonStep(
  input: Part & { scales: Scales; weights: readonly number[] },
  context: TaskContext,
): Promise<PartResult<Products>> {
  return foldRows(input, context, noProducts(input.weights.length), (earlier, chunk) => {
    const { columns, target } = scaleRows(chunk, input.scales);
    const chances = combine(columns, input.weights).map(sigmoid);
    const roots = chances.map((p, row) =>
      target[row] === 0 ? 0 : Math.sqrt(Math.max(MIN_VARIANCE, p * (1 - p))),
    );
    const misses = chances.map((p, row) =>
      target[row] === 0 ? 0 : (Number(target[row] > 0) - p) / roots[row],
    );
    for (const column of columns) for (let row = 0; row < column.length; row++) column[row] *= roots[row];
    return mergeProducts(earlier, productsOf(columns, misses));
  });
}
