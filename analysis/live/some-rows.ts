import type { FeatureRows } from "../../engine/replay/runtime/replay-batch.js";

/** The rows whose times pass a test, which sees each once and in order. */
export function someRows(rows: FeatureRows, passes: (time: number) => boolean): FeatureRows {
  const { origin, times, mid, features } = rows;
  const kept = Array.from(times, (time) => passes(time));
  if (kept.every(Boolean)) return rows;
  const keep = (column: Float64Array): Float64Array => column.filter((_, row) => kept[row]);
  return { origin, times: keep(times), mid: keep(mid), features: features.map(keep) };
}
