import type { TaskContext } from "../../engine/rows/task-context.js";
import { computeRows } from "../../engine/rows/compute/compute-rows.js";
import { scaleMember } from "../pools/member-scale.js";
import { type RowChunk, RowChunker } from "../statistics/row-chunks.js";
import type { Part, PartResult } from "./part.js";

/** Streams a part's rows into a statistic. */
export async function foldRows<Statistics>(
  { request, period, scale }: Part,
  context: TaskContext,
  empty: Statistics,
  add: (statistics: Statistics, chunk: RowChunk) => Statistics,
): Promise<PartResult<Statistics>> {
  let statistics = empty;
  const chunker = new RowChunker(
    (chunk) => (statistics = add(statistics, scale ? scaleMember(chunk, scale) : chunk)),
    period,
  );
  const summary = await computeRows(request, context, (batch) => chunker.add(batch));
  chunker.flush();
  return { statistics, summary };
}
