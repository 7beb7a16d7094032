import type { TaskContext } from "../../../engine/rows/task-context.js";
import type { PartResult } from "../../splits/part.js";
import { columnDot, sum } from "../../statistics/vectors.js";
import type { Recipe } from "../grammar/recipe.js";
import { RecipeColumns } from "../table/recipe-columns.js";
import type { TablePart } from "../table/table-part.js";
import {
  blocksOf,
  foldStretches,
  winsorised,
  regressorsOf,
  type ResidualInput,
  residualOf,
} from "./fold-stretches.js";
import { RECIPE_HEAD, SHARED_HEAD } from "./score-sums.js";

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
export default function score(
  part: TablePart & ResidualInput & { recipes: readonly Recipe[] },
  context: TaskContext,
): Promise<PartResult<Float64Array[]>> {
  const { regression, recipes, blockS } = part;
  const width = regression.weights.length;
  const shared = new Float64Array(SHARED_HEAD + width * width);
  const all = recipes.map(() => new Float64Array(RECIPE_HEAD + 2 * width));

  return foldStretches(part, context, [shared, ...all], (stretch) => {
    const regressors = regressorsOf(stretch, regression);
    const residual = residualOf(stretch.target, regressors, regression);
    const blocks = blocksOf(stretch.seconds, blockS);
    const byBlock = (column: Float64Array): Float64Array => {
      const sums = new Float64Array(blocks[blocks.length - 1] + 1);
      for (let row = 0; row < column.length; row++) sums[blocks[row]] += column[row] * residual[row];
      return sums;
    };
    const regressorBlocks = regressors.map(byBlock);
    shared[0] += regressorBlocks[0].length;
    shared[1] += columnDot(residual, residual);
    regressorBlocks.forEach((sums, i) => addProducts(shared, SHARED_HEAD + i * width, sums, regressorBlocks));

    const columns = new RecipeColumns(stretch);
    recipes.forEach((recipe, i) => {
      const column = winsorised(columns.of(recipe));
      const sums = byBlock(column);
      all[i][0] += columnDot(column, column);
      all[i][1] += sum(sums);
      all[i][2] += columnDot(sums, sums);
      addProducts(all[i], RECIPE_HEAD, column, regressors);
      addProducts(all[i], RECIPE_HEAD + width, sums, regressorBlocks);
    });
  });
}
