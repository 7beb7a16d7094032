import type { RowBatch } from "../../../engine/rows/row-batch.js";
import { forecast } from "../../models/forecast.js";
import type { CombinedModel } from "../../models/model.js";
import { alignPredictions, type Predictions } from "./predictions.js";

/** How rows get the numbers that thresholds apply to. With neither key, those are the features as they are. */
export interface Scoring {
  readonly model?: { readonly kind: "ridge" | "logistic"; readonly fitted: CombinedModel };
  readonly outside?: { readonly predictions: Predictions; readonly maxAgeS: number };
}

export type Scorer = (rows: Pick<RowBatch, "origin" | "times" | "features">) => readonly Float64Array[];

export function scoresOf({ model }: Scoring, features: readonly Float64Array[]): readonly Float64Array[] {
  if (!model) return features;
  const { returns, upChances } = forecast(model.fitted, features);
  return [model.kind === "ridge" ? returns : upChances];
}

/** For one book's rows, in time order. */
export function createScorer(scoring: Scoring): Scorer {
  if (!scoring.outside) return ({ features }) => scoresOf(scoring, features);
  const align = alignPredictions(scoring.outside.predictions, scoring.outside.maxAgeS);
  return ({ origin, times }) => [align(origin, times)];
}
