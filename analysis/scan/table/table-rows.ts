import { LRUCache } from "lru-cache";
import type { TaskContext } from "../../../engine/rows/task-context.js";
import { foldRows } from "../../splits/fold-rows.js";
import type { PartResult } from "../../splits/part.js";
import { type ScaledRows, scaleRows } from "../../statistics/scale.js";
import { identityOf, type TablePart } from "./table-part.js";

export interface TableRows extends ScaledRows {
  /** The forward return over the first part of the horizon, on the target's scale. */
  readonly early: Float64Array;
}

/** A scan makes about a hundred passes, so a worker keeps the rows that it has read. */
const remembered = new LRUCache<string, PartResult<TableRows>>({
  maxSize: 160 << 20,
  sizeCalculation: ({ statistics: { seconds, columns } }) => 1 + seconds.byteLength * (columns.length + 3),
});

/** The rows on the scan's clock that have a forward return, with the baseline's columns. */
export async function rowsOfTable(part: TablePart, context: TaskContext): Promise<PartResult<TableRows>> {
  const { request, sampling, scales } = part;
  const key = JSON.stringify([
    identityOf(part),
    request.columns.map(({ feature }) => feature.key),
    scales,
    part.scale,
  ]);
  const known = remembered.get(key);
  if (known) return known;

  let left = sampling.maxRows;
  const clock = { ...request.clock, period: sampling.period };
  const onClock = {
    ...part,
    request: { ...request, clock, horizonsS: [request.horizonsS[0], sampling.earlyS] },
  };
  const withEarly = { ...scales, features: [...scales.features, scales.target] };
  const { statistics: pieces, summary } = await foldRows<Float64Array[][]>(
    onClock,
    context,
    [],
    (earlier, chunk) => {
      const { seconds, target, columns } = scaleRows(
        { ...chunk, features: [...chunk.features, chunk.targets[1]] },
        withEarly,
      );
      const kept = [...seconds.keys()]
        .filter((row) => Math.round((seconds[row] * 1e9) / sampling.period) % sampling.stride === 0)
        .slice(0, left);
      left -= kept.length;
      return [
        ...earlier,
        [seconds, target, ...columns].map((column) => Float64Array.from(kept, (row) => column[row])),
      ];
    },
  );
  const [seconds, target, ...columns] = Array.from({ length: request.columns.length + 4 }, (_, i) => {
    const whole = new Float64Array(sampling.maxRows - left);
    pieces.reduce((at, piece) => (whole.set(piece[i], at), at + piece[i].length), 0);
    return whole;
  });
  const result = {
    statistics: { seconds, target, early: columns[columns.length - 1], columns: columns.slice(0, -1) },
    summary,
  };
  if (summary.failures.length === 0) remembered.set(key, result);
  return result;
}
