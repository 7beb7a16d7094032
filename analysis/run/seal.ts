import type { Experiment } from "../../engine/experiment/experiment.js";
import { planSplits } from "../splits/splits.js";
import type { Period } from "../statistics/row-chunks.js";

export interface Seal {
  readonly test?: Period;
  /** Seconds since the epoch. The returns of rows from then on could reach into the test split. */
  readonly until: number;
}

/** Cuts the test split off `active`, the periods that have rows, as research does. */
export function sealOf(
  active: readonly Period[],
  splits: Experiment["splits"],
  horizonsS: readonly number[],
): Seal {
  const test = active.length > 0 ? planSplits([], active, splits).splits.test : undefined;
  return test && test.from < test.to ? sealFrom(test.from, active, horizonsS) : { until: Infinity };
}

/** Seals all of `active` from this second on. */
export function sealFrom(from: number, active: readonly Period[], horizonsS: readonly number[]): Seal {
  return { test: { from, to: active[active.length - 1].to }, until: from - Math.max(...horizonsS) };
}
