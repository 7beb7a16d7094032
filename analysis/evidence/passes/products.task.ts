import type { TaskContext } from "../../../engine/rows/task-context.js";
import { mergeProducts, noProducts, type Products, productsOf } from "../../statistics/products.js";
import { scaleRows, type Scales } from "../../statistics/scale.js";
import { foldRows } from "../../splits/fold-rows.js";
import type { Part, PartResult } from "../../splits/part.js";

/** Every product of the constant, the scaled features and the target. */
export default function products(
  input: Part & { scales: Scales },
  context: TaskContext,
): Promise<PartResult<Products>> {
  return foldRows(input, context, noProducts(input.request.columns.length + 1), (earlier, chunk) => {
    const { columns, target } = scaleRows(chunk, input.scales);
    return mergeProducts(earlier, productsOf(columns, target));
  });
}
