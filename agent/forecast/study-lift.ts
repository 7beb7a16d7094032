import { compareModels } from "../../analysis/models/compare-models.js";
import type { Comparison } from "../../analysis/models/comparison.js";
import { walkForwardFolds } from "../../analysis/models/folds.js";
import type { Study } from "../study/study.js";
import { studyColumns } from "./study-columns.js";

/** The model with and without the promoted features, walk-forward at the first horizon. Null if there are none. */
export async function studyLift(study: Study): Promise<Comparison | null> {
  const { data } = study.judge;
  const columns = await studyColumns(study);
  if (columns.promoted.length === 0) return null;
  const [comparison] = await compareModels(data, columns, walkForwardFolds(data));
  return comparison;
}
