import { dayAt } from "../../engine/time/calendar-day.js";
import { utcOffsetS } from "../../engine/time/time-zone.js";
import { SECONDS_PER_DAY, toNanoseconds, toSeconds } from "../../engine/time/timestamp.js";
import { centredRanks, type Distribution } from "../statistics/distribution.js";
import type { Period } from "../statistics/row-chunks.js";

/** Clocks change only on a quarter of an hour. */
const QUARTER_S = 900;
const SLOTS_S = [60, 300, 600, 900, 1800, 3600, 7200, 10_800, 14_400, 21_600];
const MAX_DAY_BUCKETS = 12;

export const THIRDS = [1 / 3, 2 / 3];

/** Ties go by their mid-rank, so a usual value, such as a rare flow's zero, gets a bucket to itself and some are empty. */
export function quantileEdges({ values, weights }: Distribution, shares: readonly number[]): number[] {
  const ranks = centredRanks(weights);
  return shares.map((share) => {
    const first = ranks.findIndex((rank) => rank + 0.5 >= share);
    if (first <= 0) return first === 0 ? -Infinity : Infinity;
    // Halfway, since rounding may leave a tied value a hair to either side of itself.
    return (values[first - 1] + values[first]) / 2;
  });
}

/** Local midnights. Where there are many days, a bucket is several in a row. */
export function dayEdges(active: readonly Period[], timezone: string): { edges: number[]; daysEach: number } {
  const ends: number[] = [];
  for (const { from, to } of active) {
    for (let time = Math.max(from, ends.at(-1) ?? from); time < to; ends.push(time))
      time = toSeconds(dayAt(timezone, toNanoseconds(time)).to);
  }
  const daysEach = Math.ceil(ends.length / MAX_DAY_BUCKETS);
  return { edges: ends.slice(0, -1).filter((_, day) => (day + 1) % daysEach === 0), daysEach };
}

/** Seconds since local midnight. */
export function timesOfDay(seconds: Float64Array, timezone: string): Float64Array {
  let [quarter, offsetS] = [NaN, 0];
  return seconds.map((time) => {
    const start = time - (time % QUARTER_S);
    if (start !== quarter) [quarter, offsetS] = [start, utcOffsetS(timezone, start)];
    return (time + offsetS) % SECONDS_PER_DAY;
  });
}

/** The starts of the shortest round slots of the day of which the market's hours fill at most `maxSlots`. */
export function slotsOfDay(active: readonly Period[], timezone: string, maxSlots: number): number[] {
  // The middle of each minute, so that a closing second gets no slot of its own.
  const minutes = active.flatMap(({ from, to }) =>
    Array.from({ length: Math.ceil((to - from - 30) / 60) }, (_, i) => from + 30 + 60 * i),
  );
  const times = [...new Set(timesOfDay(Float64Array.from(minutes), timezone))];
  const starts = SLOTS_S.map((slotS) => [...new Set(times.map((time) => time - (time % slotS)))]);
  return (starts.find(({ length }) => length <= maxSlots) ?? []).sort((a, b) => a - b);
}
