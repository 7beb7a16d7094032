import { foldRows } from "../../../analysis/splits/fold-rows.js";
import type { Part, PartResult } from "../../../analysis/splits/part.js";
import { noBlocks } from "../../../analysis/statistics/blocks.js";
import type { TaskContext } from "../../../engine/rows/task-context.js";
import { addCutSums, type CutPlan, type CutSums } from "./cut-sums.js";

export default function cutSums(input: Part & CutPlan, context: TaskContext): Promise<PartResult<CutSums>> {
  const empty: CutSums = noBlocks(input.request.horizonsS[0]);
  return foldRows(input, context, empty, (sums, chunk) => addCutSums(sums, chunk, input));
}
