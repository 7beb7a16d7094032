import type { BookStream } from "../../engine/data/records/book-stream.js";
import { assembleRows, type StreamRequest } from "../../engine/rows/compute/assemble-rows.js";
import type { RowConsumer } from "../../engine/rows/row-batch.js";
import { replay, type ReplayOptions } from "../../engine/replay/runtime/replay.js";

/** `computeRows` without files, a cache or a worker. It opens an isolate in the test's own process. */
export function streamRows(
  stream: BookStream,
  request: StreamRequest,
  consume: RowConsumer,
  options?: ReplayOptions,
) {
  return assembleRows((each) => replay(stream, request, each, options), request, consume);
}
