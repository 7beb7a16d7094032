import type { TaskContext } from "../../engine/rows/task-context.js";
import { foldRows } from "../splits/fold-rows.js";
import type { Part, PartResult } from "../splits/part.js";
import { noBlocks } from "../statistics/blocks.js";
import { linearOver } from "./forecast.js";
import { addForecastPairs, type ForecastPairs } from "./forecast-pairs.js";
import type { Linear, ModelFeature } from "./model.js";

export interface RivalModels {
  readonly features: readonly ModelFeature[];
  /** By horizon, then by model. */
  readonly linears: readonly (readonly Linear[])[];
}

export default function forecastPairs(
  input: Part & RivalModels,
  context: TaskContext,
): Promise<PartResult<ForecastPairs[]>> {
  const empty = input.linears.map((_, h): ForecastPairs => noBlocks(input.request.horizonsS[h]));
  return foldRows(input, context, empty, (earlier, { seconds, features, targets }) => {
    const apply = linearOver(input.features, features);
    return earlier.map((pairs, h) =>
      addForecastPairs(pairs, seconds, input.linears[h].map(apply), targets[h]),
    );
  });
}
