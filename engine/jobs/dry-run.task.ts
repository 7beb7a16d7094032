import type { TaskContext } from "../rows/task-context.js";
import { computeRows } from "../rows/compute/compute-rows.js";
import type { RowRequest } from "../rows/row-request.js";

/** Replays a file and keeps nothing, to see whether the worker survives these features. */
export default async function dryRun(
  { request }: { request: RowRequest },
  context: TaskContext,
): Promise<void> {
  await computeRows({ ...request, horizonsS: [] }, context, () => undefined);
}
