import type { TaskContext } from "../../../engine/rows/task-context.js";
import { foldRows } from "../../splits/fold-rows.js";
import type { Part, PartResult } from "../../splits/part.js";
import { addToDistributions, noDistributions, type Distributions } from "../../statistics/distributions.js";
import { scoresOf, type Scoring } from "./scores.js";

/** The distribution of each score. */
export default function distributions(
  input: Part & Scoring,
  context: TaskContext,
): Promise<PartResult<Distributions>> {
  const empty = noDistributions(input.model ? 1 : input.request.columns.length);
  return foldRows<Distributions>(input, context, empty, (earlier, { features }) =>
    addToDistributions(earlier, scoresOf(input, features)),
  );
}
