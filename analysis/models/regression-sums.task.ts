import type { TaskContext } from "../../engine/rows/task-context.js";
import { foldRows } from "../splits/fold-rows.js";
import type { Part, PartResult } from "../splits/part.js";
import { type Scale, scaleRows } from "../statistics/scale.js";
import { addToRegressionSums, noRegressionSums, type RegressionSums } from "./regression-sums.js";
import { type TargetScale, weighByVolatility } from "./volatility-weights.js";

export interface RegressionScales {
  readonly features: readonly Scale[];
  /** Of the first horizons: as many as are to be fitted. */
  readonly targets: readonly TargetScale[];
}

export default function regressionSums(
  input: Part & RegressionScales,
  context: TaskContext,
): Promise<PartResult<RegressionSums[]>> {
  const { features, targets, request } = input;
  const empty = targets.map((_, h) => noRegressionSums(features.length, request.horizonsS[h]));
  return foldRows(input, context, empty, (earlier, chunk) =>
    earlier.map((sums, h) => {
      const copy = {
        seconds: chunk.seconds.slice(),
        features: chunk.features.map((column) => column.slice()),
        targets: [chunk.targets[h]],
      };
      const rows = scaleRows(copy, { features, target: targets[h] });
      return addToRegressionSums(sums, weighByVolatility(rows, sums.horizonS, targets[h].meanSquare));
    }),
  );
}
