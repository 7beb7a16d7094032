import { compareModels, type ModelColumns } from "../../analysis/models/compare-models.js";
import type { Comparison } from "../../analysis/models/comparison.js";
import { fitModel } from "../../analysis/models/fit-model.js";
import { beforeTest, walkForwardFolds } from "../../analysis/models/folds.js";
import { withMemberScales } from "../../analysis/models/member-model.js";
import type { CombinedModel } from "../../analysis/models/model.js";
import type { SplitData } from "../../analysis/splits/split-data.js";
import type { Splits } from "../../analysis/splits/splits.js";
import type { Period } from "../../analysis/statistics/row-chunks.js";
import type { PassedTest } from "./provenance.js";

export const FORECAST_VERSION = 1;

/** What `touchstone forecast` prints and stores, hence its keys. Those of `Comparison` are the first horizon's. */
export interface ForecastReport extends Comparison {
  readonly version: typeof FORECAST_VERSION;
  readonly experiment: string;
  /** Of the saved model. */
  readonly path: string;
  readonly splits: Splits;
  /** Each is forecast by models of all the time before it. */
  readonly folds: readonly Period[];
  readonly other_horizons: readonly Comparison[];
  readonly weights: readonly Weight[];
  readonly promoted: readonly { readonly name: string; readonly passed: PassedTest | null }[];
  /** Where the promoted features flatter these figures. */
  readonly caveats: readonly string[];
  readonly warnings: readonly string[];
}

export interface Weight {
  readonly name: string;
  /** At the first horizon, in the target's unit for one deviation of the feature. */
  readonly weight: number;
}

/** Those that are not zero, largest first. */
export function rankWeights(features: readonly { name: string }[], weights: readonly number[]): Weight[] {
  return features
    .map(({ name }, i) => ({ name, weight: weights[i] }))
    .filter(({ weight }) => weight !== 0)
    .sort((a, b) => Math.abs(b.weight) - Math.abs(a.weight));
}

/** The model of all the data before the test split, and its walk-forward at each horizon. Null if the mid never moves. */
export async function fitAndCompare(
  data: SplitData,
  columns: ModelColumns,
): Promise<{ model: CombinedModel; comparisons: Comparison[] } | null> {
  const horizons = data.experiment.target_s.length;
  const model = await fitModel(data, columns.columns, beforeTest(data.splits), horizons);
  if (!model) return null;
  const comparisons = await compareModels(data, columns, walkForwardFolds(data), horizons);
  const { r2, correlation } = comparisons[0].model;
  const scored = { ...model, walk_forward: { r2, ic: correlation?.value ?? null } };
  return { model: await withMemberScales(scored, data, columns.columns), comparisons };
}
