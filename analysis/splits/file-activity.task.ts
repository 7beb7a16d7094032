import { bookNamesOf } from "../../engine/rows/with-book-stream.js";
import type { TaskContext } from "../../engine/rows/task-context.js";
import { computeRows } from "../../engine/rows/compute/compute-rows.js";
import type { RowRequest, RowSummary } from "../../engine/rows/row-request.js";
import type { Period } from "../statistics/row-chunks.js";
import { ActivePeriods } from "./active-periods.js";

export interface FileActivity {
  readonly symbols: readonly string[];
  readonly active: readonly Period[];
  readonly summary: RowSummary;
}

/** When a file has rows. No feature runs, and no return is looked at. */
export default async function fileActivity(
  { request }: { request: RowRequest },
  context: TaskContext,
): Promise<FileActivity> {
  const periods = new ActivePeriods(request.clock);
  const summary = await computeRows(request, context, (batch) => periods.add(batch));
  return {
    symbols: await bookNamesOf(request),
    active: periods.finish(),
    summary,
  };
}
