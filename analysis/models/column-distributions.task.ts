import type { TaskContext } from "../../engine/rows/task-context.js";
import { addToDistributions, type Distributions, noDistributions } from "../statistics/distributions.js";
import { foldRows } from "../splits/fold-rows.js";
import type { Part, PartResult } from "../splits/part.js";

/** The distribution of each feature, then of each target. */
export default function columnDistributions(
  part: Part,
  context: TaskContext,
): Promise<PartResult<Distributions>> {
  const empty = noDistributions(part.request.columns.length + part.request.horizonsS.length);
  return foldRows(part, context, empty, (earlier, { features, targets }) =>
    addToDistributions(earlier, [...features, ...targets]),
  );
}
