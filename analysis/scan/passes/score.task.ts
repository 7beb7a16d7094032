import type { TaskContext } from "../../../engine/rows/task-context.js";
import type { PartResult } from "../../splits/part.js";
import { columnDot, sum } from "../../statistics/vectors.js";
import type { Recipe } from "../grammar/recipe.js";
import { RecipeColumns } from "../table/recipe-columns.js";
import type { TablePart } from "../table/table-part.js";
import { foldStretches, winsorised, regressorsOf, type ResidualInput, residualOf } from "./fold-stretches.js";
import { RECIPE_HEAD, SHARED_HEAD } from "./score-sums.js";
import { SharedBlocks } from "./shared-blocks.js";

/** Adds the product of `column` with each of `others`. Four at a time read the column once, which halves the scan's time. */
function addProducts(
  into: Float64Array,
  at: number,
  column: Float64Array,
  others: readonly Float64Array[],
): void {
  let i = 0;
  for (; i + 4 <= others.length; i += 4) {
    const a = others[i],
      b = others[i + 1],
      c = others[i + 2],
      d = others[i + 3];
    let withA = 0,
      withB = 0,
      withC = 0,
      withD = 0;
    for (let row = 0; row < column.length; row++) {
      const value = column[row];
      withA += value * a[row];
      withB += value * b[row];
      withC += value * c[row];
      withD += value * d[row];
    }
    into[at + i] += withA;
    into[at + i + 1] += withB;
    into[at + i + 2] += withC;
    into[at + i + 3] += withD;
  }
  for (; i < others.length; i++) into[at + i] += columnDot(column, others[i]);
}

/** Builds each recipe's column in full. First the shared sums, then each recipe's: see `score-sums.ts`. */
export default async function score(
  part: TablePart & ResidualInput & { recipes: readonly Recipe[] },
  context: TaskContext,
): Promise<PartResult<Float64Array[]>> {
  const { regression, recipes, blockS } = part;
  const width = regression.weights.length;
  const shared = new Float64Array(SHARED_HEAD + width * width);
  const all = recipes.map(() => new Float64Array(RECIPE_HEAD + 2 * width));

  const blocks = new SharedBlocks(width + recipes.length, blockS);

  function closeBlocks(): void {
    const sums = blocks.take();
    const ofRegressors = sums.slice(0, width);
    shared[0] += sums[0].length;
    ofRegressors.forEach((each, i) => addProducts(shared, SHARED_HEAD + i * width, each, ofRegressors));
    sums.slice(width).forEach((each, i) => {
      all[i][1] += sum(each);
      all[i][2] += columnDot(each, each);
      addProducts(all[i], RECIPE_HEAD + width, each, ofRegressors);
    });
  }

  const result = await foldStretches(part, context, [shared, ...all], (stretch) => {
    const regressors = regressorsOf(stretch, regression);
    const residual = residualOf(stretch.target, regressors, regression);
    const places = blocks.placesOf(stretch.seconds);
    const addByBlock = (column: Float64Array, index: number): void => {
      const sums = blocks.columns[index];
      for (let row = 0; row < column.length; row++) sums[places[row]] += column[row] * residual[row];
    };
    regressors.forEach(addByBlock);
    shared[1] += columnDot(residual, residual);

    const columns = new RecipeColumns(stretch);
    recipes.forEach((recipe, i) => {
      const column = winsorised(columns.of(recipe), stretch.isPooled);
      addByBlock(column, width + i);
      all[i][0] += columnDot(column, column);
      addProducts(all[i], RECIPE_HEAD, column, regressors);
    });
    if (!stretch.isPooled) closeBlocks();
  });
  closeBlocks();
  return result;
}
