import type { TaskContext } from "../../../engine/rows/task-context.js";
import type { PartResult } from "../../splits/part.js";
import { ATTRIBUTE_NAMES } from "../grammar/attributes.js";
import type { Condition } from "../grammar/recipe.js";
import { STREAM_NAMES, type StreamName } from "../grammar/streams.js";
import { EDGES } from "../table/bins.js";
import { ATTRIBUTE_COUNT, select } from "../table/segment.js";
import type { TablePart } from "../table/table-part.js";
import { foldStretches, regressorsOf, type ResidualInput, residualOf } from "./fold-stretches.js";
import type { AttributeEdges } from "./screen-sums.js";

export interface MarkoutInput extends ResidualInput {
  readonly stream: StreamName;
  readonly where: readonly Omit<Condition, "share">[];
  /** An attribute's buckets are NaN, below its first edge, from that edge, and so on. The last varies fastest. */
  readonly by: readonly AttributeEdges[];
}

/**
 * For each cell, the mean of sign × return over its events. With n, m and r a block's events and its sums of
 * markouts and of residual markouts:  blocks  Σn  Σn²  Σm  Σm²  Σmn  Σr  Σr²  Σrn.
 */
export default async function markouts(
  part: TablePart & MarkoutInput,
  context: TaskContext,
): Promise<PartResult<Float64Array[]>> {
  const { regression, stream, where, by, blockS } = part;
  const axes = by.map(({ attribute, edges }) => ({
    column: ATTRIBUTE_NAMES.indexOf(attribute),
    buckets: edges.length + 2,
    bucketOf: EDGES.map((lowest, bin) => (bin === 0 ? 0 : 1 + edges.filter((edge) => edge <= lowest).length)),
  }));
  const cells = Array.from(
    { length: axes.reduce((count, { buckets }) => count * buckets, 1) },
    () => new Float64Array(9),
  );
  /** By block: n, m and r of each cell that has events in it. */
  const open = new Map<number, Map<number, Float64Array>>();
  function closeBlocks(): void {
    for (const [cell, [n, m, r]] of [...open.values()].flatMap((block) => [...block]))
      [1, n, n * n, m, m * m, m * n, r, r * r, r * n].forEach((term, i) => (cells[cell][i] += term));
    open.clear();
  }

  const result = await foldStretches(part, context, cells, (stretch) => {
    const { segment, target, seconds } = stretch;
    const residual = residualOf(target, regressorsOf(stretch, regression), regression);
    const events = segment.streams[STREAM_NAMES.indexOf(stream)];
    const spacingS = (part.sampling.period * part.sampling.stride) / 1e9;
    for (const event of select(events, where)) {
      const row = events.row[event] - segment.firstRow;
      const sign = events.sign[event] * Math.sign(events.size[event]);
      if (sign === 0 || events.lag[event] > 2 * spacingS) continue;
      let cell = 0;
      for (const { column, buckets, bucketOf } of axes)
        cell = cell * buckets + bucketOf[events.bins[event * ATTRIBUTE_COUNT + column]];
      const index = Math.floor(seconds[row] / blockS);
      const block = open.get(index) ?? new Map<number, Float64Array>();
      const sums = block.get(cell) ?? new Float64Array(3);
      open.set(index, block.set(cell, sums));
      sums[0]++;
      sums[1] += sign * target[row];
      sums[2] += sign * residual[row];
    }
    // A pool's members add to the same blocks, so that markets that move together count once.
    if (!stretch.isPooled) closeBlocks();
  });
  closeBlocks();
  return result;
}
