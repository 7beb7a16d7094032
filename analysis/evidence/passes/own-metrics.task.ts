import type { TaskContext } from "../../../engine/rows/task-context.js";
import { foldRows } from "../../splits/fold-rows.js";
import type { Part, PartResult } from "../../splits/part.js";
import { addChunk, type Metrics, noMetrics } from "../../statistics/metrics.js";

/** Each column's metrics on its own, so that none depends on its company. */
export default function ownMetrics(part: Part, context: TaskContext): Promise<PartResult<Metrics[]>> {
  const empty = part.request.columns.map(({ name }) => noMetrics([name], part.request.horizonsS));
  return foldRows(part, context, empty, (all, chunk) =>
    all.map((metrics, i) => addChunk(metrics, { ...chunk, features: [chunk.features[i]] })),
  );
}
