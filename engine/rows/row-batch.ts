import type { FeatureRows } from "../replay/runtime/replay-batch.js";

/** Consecutive rows of one file, with their forward returns. */
export interface RowBatch extends FeatureRows {
  /** In the order of the request's `horizonsS`. */
  readonly targets: readonly Float64Array[];
}

export type RowConsumer = (batch: RowBatch) => void | Promise<void>;

export function sliceRows(batch: RowBatch, start: number, end: number): RowBatch {
  const slice = (column: Float64Array): Float64Array => column.subarray(start, end);
  const { origin, times, mid, features, targets } = batch;
  return {
    origin,
    times: slice(times),
    mid: slice(mid),
    features: features.map(slice),
    targets: targets.map(slice),
  };
}

/** The name of a horizon's column, such as `ret_10s`. */
export function targetName(horizonS: number): string {
  return `ret_${horizonS}s`;
}
