import { forecast } from "../../models/forecast.js";
import type { CombinedModel } from "../../models/model.js";

/** How feature columns become the numbers that thresholds apply to. Without a model they are used as they are. */
export interface Scoring {
  readonly model?: { readonly kind: "ridge" | "logistic"; readonly fitted: CombinedModel };
}

export function scoresOf({ model }: Scoring, features: readonly Float64Array[]): readonly Float64Array[] {
  if (!model) return features;
  const { returns, upChances } = forecast(model.fitted, features);
  return [model.kind === "ridge" ? returns : upChances];
}
