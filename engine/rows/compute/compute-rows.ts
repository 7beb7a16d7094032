import { replayThroughCache } from "../cache/column-cache.js";
import type { WithRecords } from "../cache/trace-cache.js";
import type { TaskContext } from "../task-context.js";
import { replay } from "../../replay/runtime/replay.js";
import type { ReplayBatch, ReplayConsumer, ReplaySummary } from "../../replay/runtime/replay-batch.js";
import type { RowConsumer } from "../row-batch.js";
import type { RowRequest, RowSummary } from "../row-request.js";
import { withBookStream } from "../with-book-stream.js";
import { assembleRows } from "./assemble-rows.js";

/** Streams one file's rows. It opens an isolate, so it belongs in a task. Batches are borrowed. */
export function computeRows(
  request: RowRequest,
  context: TaskContext,
  consume: RowConsumer,
): Promise<RowSummary> {
  let bytes = 0;
  const withRecords: WithRecords = (use) => withBookStream(request, use, (total) => (bytes = total));
  const report = ({ origin, reached, records }: ReplayBatch): void =>
    context.report({ records, bytes, time: origin + BigInt(Math.max(0, reached)) });
  const uncached = (each: ReplayConsumer): Promise<ReplaySummary> =>
    withRecords((stream) =>
      replay(stream, request, (batch) => {
        report(batch);
        return each(batch);
      }),
    );
  const { cache } = context;
  return assembleRows(
    (each) => (cache ? replayThroughCache(request, cache, withRecords, report, each) : uncached(each)),
    request,
    consume,
  );
}
