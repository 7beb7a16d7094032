import type { TaskContext } from "../../engine/rows/task-context.js";
import { foldRows } from "./fold-rows.js";
import type { Part, PartResult } from "./part.js";
import { addToDistributions, noDistributions, type Distributions } from "../statistics/distributions.js";

export default function distributions(part: Part, context: TaskContext): Promise<PartResult<Distributions>> {
  const empty = noDistributions(part.request.columns.length + 1);
  return foldRows<Distributions>(part, context, empty, (earlier, { features, targets }) =>
    addToDistributions(earlier, [...features, targets[0]]),
  );
}
