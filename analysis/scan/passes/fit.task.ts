import type { TaskContext } from "../../../engine/rows/task-context.js";
import type { PartResult } from "../../splits/part.js";
import { mergeProducts, noProducts, type Products, productsOf } from "../../statistics/products.js";
import type { Recipe } from "../grammar/recipe.js";
import type { TablePart } from "../table/table-part.js";
import { foldStretches, columnsWith } from "./fold-stretches.js";

/** Every product of the constant, the baseline, the recipes and the forward return. */
export default async function fit(
  part: TablePart & { recipes: readonly Recipe[] },
  context: TaskContext,
): Promise<PartResult<Products>> {
  let products = noProducts(1 + part.request.columns.length + part.recipes.length);
  const { summary } = await foldStretches(part, context, undefined, (stretch) => {
    products = mergeProducts(products, productsOf(columnsWith(stretch, part.recipes), stretch.target));
  });
  return { statistics: products, summary };
}
