import type { TaskContext } from "../../engine/rows/task-context.js";
import { foldRows } from "../splits/fold-rows.js";
import type { Part, PartResult } from "../splits/part.js";
import { forecast } from "./forecast.js";
import { addToForecastSums, type ForecastSums, noForecastSums } from "./forecast-sums.js";
import type { CombinedModel } from "./model.js";

export default function totals(
  input: Part & { model: CombinedModel },
  context: TaskContext,
): Promise<PartResult<ForecastSums>> {
  return foldRows(
    input,
    context,
    noForecastSums(input.model.horizon_s),
    (earlier, { seconds, features, targets }) =>
      addToForecastSums(earlier, seconds, forecast(input.model, features), targets[0]),
  );
}
