import { foldRows } from "../../analysis/splits/fold-rows.js";
import type { Part, PartResult } from "../../analysis/splits/part.js";
import type { TaskContext } from "../../engine/rows/task-context.js";
import { mergeSheetSums, type SheetSums, sheetSumsOf, type SheetPlan } from "./sheet-sums.js";

/** A horizon longer than the experiment's is safe too: the request ends the data where the split does. */
export default function totals(
  { request, period, plan }: Part & { plan: SheetPlan },
  context: TaskContext,
): Promise<PartResult<SheetSums | undefined>> {
  const part = { request: { ...request, horizonsS: plan.horizonsS }, period };
  return foldRows<SheetSums | undefined>(part, context, undefined, (earlier, chunk) =>
    mergeSheetSums(earlier, sheetSumsOf(chunk, plan)),
  );
}
