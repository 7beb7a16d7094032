import { type ColumnReplay, replayThroughCache } from "../cache/column-cache.js";
import { openBook } from "../../data/open-book.js";
import { withDataFile } from "../../data/with-data-file.js";
import type { TaskContext } from "../task-context.js";
import { replay } from "../../replay/runtime/replay.js";
import type { RowConsumer } from "../row-batch.js";
import type { RowRequest, RowSummary } from "../row-request.js";
import { assembleRows } from "./assemble-rows.js";

/** Streams one file's rows. It opens an isolate, so it belongs in a task. Batches are borrowed. */
export function computeRows(
  request: RowRequest,
  context: TaskContext,
  consume: RowConsumer,
): Promise<RowSummary> {
  const replayColumns: ColumnReplay = (columns, each) =>
    withDataFile(request.file, request.read, async (path, options) => {
      let bytes = 0;
      const stream = await openBook(path, options, (total) => (bytes = total));
      return replay(stream, { ...request, columns }, (batch) => {
        context.report({
          records: batch.records,
          bytes,
          time: batch.origin + BigInt(Math.max(0, batch.reached)),
        });
        return each(batch);
      });
    });
  const { cache } = context;
  return assembleRows(
    (each) =>
      cache ? replayThroughCache(request, cache, replayColumns, each) : replayColumns(request.columns, each),
    request,
    consume,
  );
}
