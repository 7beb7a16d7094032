import { type ColumnReplay, replayThroughCache } from "../cache/column-cache.js";
import type { TaskContext } from "../task-context.js";
import { replay } from "../../replay/runtime/replay.js";
import type { ReplayConsumer } from "../../replay/runtime/replay-batch.js";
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
  const replayColumns: ColumnReplay = (columns, each) => {
    let bytes = 0;
    const reporting: ReplayConsumer = (batch) => {
      const time = batch.origin + BigInt(Math.max(0, batch.reached));
      context.report({ records: batch.records, bytes, time });
      return each(batch);
    };
    return withBookStream(
      request,
      (stream) => replay(stream, { ...request, columns }, reporting),
      (total) => (bytes = total),
    );
  };
  const { cache } = context;
  return assembleRows(
    (each) =>
      cache ? replayThroughCache(request, cache, replayColumns, each) : replayColumns(request.columns, each),
    request,
    consume,
  );
}
