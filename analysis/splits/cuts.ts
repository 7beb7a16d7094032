import type { Experiment } from "../../engine/experiment/experiment.js";
import { SECONDS_PER_DAY } from "../../engine/time/timestamp.js";
import type { Period } from "../statistics/row-chunks.js";

/** With fewer days, the cuts fall within days. */
export const MIN_DAYS = 5;
/** A day with less than this share of the fullest day's data goes with the day before it. */
const SLIVER = 0.05;

/** The parts of `active` that lie within a period. */
export function activeWithin(active: readonly Period[], within: Period): Period[] {
  return active
    .map(({ from, to }) => ({ from: Math.max(from, within.from), to: Math.min(to, within.to) }))
    .filter(({ from, to }) => from < to);
}

/** The time that any of the periods covers, in order. */
export function unionOf(periods: readonly Period[]): Period[] {
  const union: Period[] = [];
  for (const { from, to } of periods.toSorted((a, b) => a.from - b.from)) {
    const last = union.at(-1);
    if (last && from <= last.to) union[union.length - 1] = { from: last.from, to: Math.max(to, last.to) };
    else union.push({ from, to });
  }
  return union;
}

export function secondsIn(active: readonly Period[]): number {
  return active.reduce((sum, { from, to }) => sum + to - from, 0);
}

/** The UTC midnights that start a day with data. */
export function daysOf(active: readonly Period[]): number[] {
  const seconds = new Map<number, number>();
  for (const { from, to } of active) {
    for (let day = Math.floor(from / SECONDS_PER_DAY) * SECONDS_PER_DAY; day < to; day += SECONDS_PER_DAY) {
      seconds.set(day, (seconds.get(day) ?? 0) + Math.min(to, day + SECONDS_PER_DAY) - Math.max(from, day));
    }
  }
  const fullest = Math.max(...seconds.values());
  return [...seconds].filter(([, length]) => length >= SLIVER * fullest).map(([day]) => day);
}

export function cutByDay(
  days: readonly number[],
  shares: Experiment["splits"],
  end: number,
): [number, number] {
  const count = (share: number, most: number): number =>
    share === 0 ? 0 : Math.min(most, Math.max(1, Math.round(share * days.length)));
  const test = count(shares.test, days.length - 2);
  const validation = count(shares.validation, days.length - test - 1);
  return [days[days.length - test - validation], test === 0 ? end : days[days.length - test]];
}

export function cutByTime(active: readonly Period[], shares: Experiment["splits"]): [number, number] {
  return [timeAtShare(active, shares.train), timeAtShare(active, 1 - shares.test)];
}

/** The whole second by which this share of the active time has passed. */
export function timeAtShare(active: readonly Period[], share: number): number {
  const total = secondsIn(active);
  const end = active[active.length - 1].to;
  // Round cuts stay put when the data's last record moves by a few seconds.
  const step = total >= 1200 ? 60 : 1;
  let left = share * total;
  for (const { from, to } of active) {
    if (left < to - from) return Math.min(end, Math.round((from + left) / step) * step);
    left -= to - from;
  }
  return end;
}
