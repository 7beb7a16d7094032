import { foldRows } from "../../analysis/splits/fold-rows.js";
import type { Part, PartResult } from "../../analysis/splits/part.js";
import { mergeMoments, type Moments, momentsOf, NO_MOMENTS } from "../../analysis/statistics/moments.js";
import type { TaskContext } from "../../engine/rows/task-context.js";

/** The first column with each of the others. */
export default function likeness(part: Part, context: TaskContext): Promise<PartResult<Moments[]>> {
  const empty = part.request.columns.slice(1).map(() => NO_MOMENTS);
  return foldRows(part, context, empty, (earlier, { features }) =>
    earlier.map((moments, i) => mergeMoments(moments, momentsOf(features[0], features[i + 1]))),
  );
}
