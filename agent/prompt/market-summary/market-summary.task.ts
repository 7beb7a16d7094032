import type { TaskContext } from "../../../engine/rows/task-context.js";
import { computeRows } from "../../../engine/rows/compute/compute-rows.js";
import type { RowRequest } from "../../../engine/rows/row-request.js";
import type { MarketSummary } from "./market-summary.js";
import { MarketSummariser } from "./market-summary.js";

export default async function summariseFiles(
  requests: readonly RowRequest[],
  context: TaskContext,
): Promise<MarketSummary> {
  const summariser = new MarketSummariser(requests[0]);
  for (const request of requests) {
    summariser.startFile();
    await computeRows(request, context, (batch) => summariser.add(batch));
  }
  return summariser.finish();
}
