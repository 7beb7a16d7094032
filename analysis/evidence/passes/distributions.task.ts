import type { TaskContext } from "../../../engine/rows/task-context.js";
import { foldRows } from "../../splits/fold-rows.js";
import type { Part, PartResult } from "../../splits/part.js";
import { addToDistributions, noDistributions, type Distributions } from "./distributions.js";

export default function distributions(part: Part, context: TaskContext): Promise<PartResult<Distributions>> {
  const empty = noDistributions(part.request.columns.length + 1);
  return foldRows<Distributions>(part, context, empty, (earlier, { features, targets }) =>
    addToDistributions(earlier, [...features, targets[0]]),
  );
}
