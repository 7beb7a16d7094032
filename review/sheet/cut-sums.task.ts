import { foldRows } from "../../analysis/splits/fold-rows.js";
import type { Part, PartResult } from "../../analysis/splits/part.js";
import { noBlocks } from "../../analysis/statistics/blocks.js";
import type { TaskContext } from "../../engine/rows/task-context.js";
import { addToCutSums, type CutPlan, type CutSums } from "./cut-sums.js";

export default function cutSums(input: Part & CutPlan, context: TaskContext): Promise<PartResult<CutSums>> {
  return foldRows<CutSums>(input, context, noBlocks(input.request.horizonsS[0]), (earlier, chunk) =>
    addToCutSums(earlier, chunk, input),
  );
}
