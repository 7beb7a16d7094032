import { RANDOM_STREAM } from "../mock/mock-market.js";
import { WARM_SCENARIOS } from "../mock/scenarios.js";
import { lengthOf, type MockRun, type MockStretch } from "./mock-run.js";

/** Values that differ by less than this share of their size differ only by rounding. */
const ROUNDING = 1e-12;

export function inRandomStream({ stretches }: MockRun): MockStretch[] {
  return stretches.filter(({ scenario }) => scenario === RANDOM_STREAM);
}

export function valueRange(stretches: readonly MockStretch[]): { low: number; high: number } {
  return {
    low: Math.min(...stretches.map(({ low }) => low)),
    high: Math.max(...stretches.map(({ high }) => high)),
  };
}

export function varies(stretches: readonly MockStretch[]): boolean {
  const { low, high } = valueRange(stretches);
  return high - low > ROUNDING * Math.max(Math.abs(low), Math.abs(high));
}

/** Whether there was a value in this last share of the random stream (one stretch at least), or after it. */
function hasLateValue(run: MockRun, share: number): boolean {
  const random = inRandomStream(run);
  const warm = run.stretches.filter(({ scenario }) => WARM_SCENARIOS.some(({ name }) => name === scenario));
  return [...random.slice(-Math.max(1, Math.ceil(random.length * share))), ...warm].some(
    ({ values }) => values > 0,
  );
}

/** Any run may catch a rare value. But a feature that had values all along must still have them in the longest. */
export function lasts(runs: readonly MockRun[]): boolean {
  const longest = runs.reduce((a, b) => (lengthOf(b) > lengthOf(a) ? b : a));
  const wasSteady = inRandomStream(longest)
    .slice(0, 8)
    .every(({ values }) => values > 0);
  return wasSteady ? hasLateValue(longest, 0) : runs.some((run) => hasLateValue(run, 1 / 2));
}
