import type { RowSummary } from "../../../engine/rows/row-request.js";
import type { TaskContext } from "../../../engine/rows/task-context.js";
import type { PartResult } from "../../splits/part.js";
import { combine } from "../../statistics/vectors.js";
import type { Recipe } from "../grammar/recipe.js";
import { RecipeColumns } from "../table/recipe-columns.js";
import type { Stretch } from "../table/stretch.js";
import { readTable } from "../table/read-table.js";
import { rowsOfTable } from "../table/table-rows.js";
import type { TablePart } from "../table/table-part.js";

/** About where the judge winsorises a normal variable. */
const MAX_DEVIATIONS = 5;

/** The forward return regressed on the constant, the baseline and some recipes. */
export interface RecipeRegression {
  readonly recipes: readonly Recipe[];
  /** Which of those columns are regressors. */
  readonly held: readonly number[];
  readonly weights: readonly number[];
}

export interface ResidualInput {
  readonly regression: RecipeRegression;
  /** The length of the blocks of time that give standard errors. */
  readonly blockS: number;
}

/** Hands over the tables of a part and its peers, stretch by stretch. `statistics` is returned as `visit` leaves it. */
export async function foldStretches<Statistics>(
  { peers = [], ...part }: TablePart,
  context: TaskContext,
  statistics: Statistics,
  visit: (stretch: Stretch) => void,
): Promise<PartResult<Statistics>> {
  const summary = await visitStretches(part, context, visit);
  const failures = [...summary.failures];
  for (const peer of peers)
    failures.push(...(await visitStretches({ ...part, ...peer }, context, visit)).failures);
  return { statistics, summary: { ...summary, failures } };
}

async function visitStretches(
  part: TablePart,
  context: TaskContext,
  visit: (stretch: Stretch) => void,
): Promise<RowSummary> {
  const { statistics: rows, summary } = await rowsOfTable(part, context);
  const featureIds = part.request.columns.map(({ name }) => name);
  if (rows.seconds.length === 0) return summary;
  await readTable(part, rows.seconds, context, (segment) => {
    const cut = (column: Float64Array): Float64Array =>
      column.subarray(segment.firstRow, segment.firstRow + segment.rows);
    visit({
      segment,
      featureIds,
      isPooled: part.member !== undefined,
      seconds: cut(rows.seconds),
      target: combine([cut(rows.target), cut(rows.early)], [1, part.earlyWeight ?? 0]),
      columns: rows.columns.map(cut),
    });
  });
  return summary;
}

/**
 * Winsorises a column in place, and puts the mean where a value is missing. In a pool it also gets a
 * deviation of 1, so that the member with the largest orders does not drown the others.
 */
export function winsorised(values: Float64Array, isPooled: boolean = false): Float64Array {
  let count = 0;
  let sum = 0;
  let squares = 0;
  for (let row = 0; row < values.length; row++) {
    const value = values[row];
    if (value - value !== 0) continue;
    count++;
    sum += value;
    squares += value * value;
  }
  const mean = sum / count || 0;
  const reach = MAX_DEVIATIONS * Math.sqrt(Math.max(0, squares / count - mean * mean)) || 0;
  const low = mean - reach;
  const high = mean + reach;
  for (let row = 0; row < values.length; row++) {
    const value = values[row];
    values[row] = value > high ? high : value >= low ? value : value < low ? low : mean;
  }
  if (isPooled) {
    // Rounding leaves a constant a trace of variance.
    const factor = reach > 1e-6 * Math.abs(mean) ? MAX_DEVIATIONS / reach : 0;
    for (let row = 0; row < values.length; row++) values[row] *= factor;
  }
  return values;
}

/** The constant, the baseline and the recipes. */
export function columnsWith(stretch: Stretch, recipes: readonly Recipe[]): Float64Array[] {
  const columns = new RecipeColumns(stretch);
  return [...stretch.columns, ...recipes.map((recipe) => winsorised(columns.of(recipe), stretch.isPooled))];
}

export function regressorsOf(stretch: Stretch, { recipes, held }: RecipeRegression): Float64Array[] {
  const columns = columnsWith(stretch, recipes);
  return held.map((i) => columns[i]);
}

export function residualOf(
  target: Float64Array,
  regressors: readonly Float64Array[],
  { weights }: RecipeRegression,
): Float64Array {
  return combine([target, ...regressors], [1, ...weights.map((weight) => -weight)]);
}

/** Each row's block, counted from the stretch's first. */
export function blocksOf(seconds: Float64Array, blockS: number): Int32Array {
  const blocks = new Int32Array(seconds.length);
  for (let row = 1; row < seconds.length; row++) {
    blocks[row] =
      blocks[row - 1] + Number(Math.floor(seconds[row] / blockS) !== Math.floor(seconds[row - 1] / blockS));
  }
  return blocks;
}
