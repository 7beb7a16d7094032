import { foldRows } from "../../analysis/splits/fold-rows.js";
import type { Part } from "../../analysis/splits/part.js";
import { mergeProducts, noProducts, type Products, productsOf } from "../../analysis/statistics/products.js";
import { scaleRows, type Scales } from "../../analysis/statistics/scale.js";
import { WorkError } from "../../engine/errors.js";
import type { TaskContext } from "../../engine/rows/task-context.js";
import { SECONDS_PER_DAY } from "../../engine/time/timestamp.js";

/** Every product of the constant, the scaled features and a synthetic day's drift, given at each second. */
export default async function driftProducts(
  input: Part & { scales: Scales; drift: Float64Array },
  context: TaskContext,
): Promise<Products> {
  const empty = noProducts(input.request.columns.length + 1);
  const { statistics, summary } = await foldRows(input, context, empty, (earlier, chunk) => {
    const { seconds, columns } = scaleRows(chunk, input.scales);
    return mergeProducts(
      earlier,
      productsOf(
        columns,
        seconds.map((time) => input.drift[Math.round(time % SECONDS_PER_DAY)]),
      ),
    );
  });
  if (summary.failures.length > 0) throw new WorkError(`${summary.failures[0].id} failed on a fresh day.`);
  return statistics;
}
