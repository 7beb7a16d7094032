import type { TaskContext } from "../../../engine/rows/task-context.js";
import { addChunk, type Metrics, noMetrics } from "../../statistics/metrics.js";
import { foldRows } from "../../splits/fold-rows.js";
import type { Part, PartResult } from "../../splits/part.js";

export default function metrics(part: Part, context: TaskContext): Promise<PartResult<Metrics>> {
  const names = part.request.columns.map(({ name }) => name);
  return foldRows(part, context, noMetrics(names, part.request.horizonsS), addChunk);
}
