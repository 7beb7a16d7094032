import { type Distribution, quantileOf } from "../../../analysis/statistics/distribution.js";
import type { Period } from "../../../analysis/statistics/row-chunks.js";
import { dayAt } from "../../../engine/time/calendar-day.js";
import { toNanoseconds, toSeconds } from "../../../engine/time/timestamp.js";
import { secondsOfDay } from "./cut-sums.js";

const MAX_DAY_GROUPS = 12;
const PARTS_OF_DAY = 4;
const CLOCK_SAMPLES = 2000;

/** A value that several quantiles share, such as the zero of a rare event's flow, gets a group to itself. */
export function quantileEdges(distribution: Distribution, shares: readonly number[]): number[] {
  const edges = shares.map((share) => quantileOf(distribution, share)).filter(Number.isFinite);
  const justBelow = (edge: number): number => edge - Math.max(1e-9 * Math.abs(edge), Number.MIN_VALUE);
  return [...new Set(edges)].flatMap((edge) =>
    edges.indexOf(edge) === edges.lastIndexOf(edge) ? [edge] : [justBelow(edge), edge],
  );
}

/** The ends of local days. Where there are many, a group is several in a row. */
export function dayEdges(active: readonly Period[], timezone: string): { edges: number[]; daysEach: number } {
  const ends: number[] = [];
  for (const { from, to } of active) {
    for (let time = Math.max(from, ends.at(-1) ?? from); time < to; ends.push(time))
      time = toSeconds(dayAt(timezone, toNanoseconds(time)).to);
  }
  const daysEach = Math.ceil(ends.length / MAX_DAY_GROUPS);
  // A row at midnight belongs to the new day.
  const edges = ends.slice(0, -1).flatMap((end, day) => ((day + 1) % daysEach === 0 ? [end - 1e-3] : []));
  return { edges, daysEach };
}

/** Whole minutes on the local clock that part the active time about equally. */
export function timeOfDayEdges(active: readonly Period[], timezone: string): number[] {
  const step = active.reduce((sum, { from, to }) => sum + to - from, 0) / CLOCK_SAMPLES;
  const samples: number[] = [];
  let passed = 0;
  for (const { from, to } of active) {
    while ((samples.length + 0.5) * step < passed + to - from)
      samples.push(from + (samples.length + 0.5) * step - passed);
    passed += to - from;
  }
  const clock = secondsOfDay(Float64Array.from(samples), timezone).sort();
  const edges = Array.from({ length: PARTS_OF_DAY - 1 }, (_, part) => {
    return 60 * Math.round(clock[Math.floor(((part + 1) * clock.length) / PARTS_OF_DAY)] / 60);
  });
  return [...new Set(edges)];
}
