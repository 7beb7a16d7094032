import { foldRows } from "../../../analysis/splits/fold-rows.js";
import type { Part, PartResult } from "../../../analysis/splits/part.js";
import { noBlocks } from "../../../analysis/statistics/blocks.js";
import type { TaskContext } from "../../../engine/rows/task-context.js";
import { addCutSums, type ResidualCutPlan, type ResidualCutSums } from "./cut-sums.js";

export default function cutSums(
  input: Part & ResidualCutPlan,
  context: TaskContext,
): Promise<PartResult<ResidualCutSums>> {
  const empty: ResidualCutSums = noBlocks(input.request.horizonsS[0]);
  return foldRows(input, context, empty, (sums, chunk) => addCutSums(sums, chunk, input));
}
