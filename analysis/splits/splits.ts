import { InputError } from "../../engine/errors.js";
import type { Experiment } from "../../engine/experiment/experiment.js";
import { refuseNewerFormat } from "../../engine/stored-format.js";
import { SECONDS_PER_DAY } from "../../engine/time/timestamp.js";
import type { Period } from "../statistics/row-chunks.js";

const VERSION = 1;

export type SplitName = "train" | "validation" | "test";

/** Plain JSON. The ledger keeps every one that was used, so that seen data stays seen. */
export interface Splits extends Readonly<Record<SplitName, Period>> {
  readonly version: typeof VERSION;
  /** Several for a roll or an alias. With the time they identify data, whatever its files are called. */
  readonly symbols: readonly string[];
  readonly by: "day" | "time";
}

const MIN_DAYS = 5;
/** A day with less than this share of the fullest day's data goes with the day before it. */
const SLIVER = 0.05;

export function overlaps(a: Period, b: Period): boolean {
  return Math.max(a.from, b.from) < Math.min(a.to, b.to);
}

export function sharesSymbol(a: Pick<Splits, "symbols">, b: Pick<Splits, "symbols">): boolean {
  return a.symbols.some((symbol) => b.symbols.includes(symbol));
}

/** Whether two plans have any of the same data in this split. */
export function sharesData(a: Splits, b: Splits, split: SplitName): boolean {
  return sharesSymbol(a, b) && overlaps(a[split], b[split]);
}

export function describePeriod({ from, to }: Period): string {
  const text = (seconds: number): string =>
    new Date(seconds * 1000).toISOString().slice(0, 19).replace("T", " ");
  return from < to ? `${text(from)} to ${text(to)} UTC` : "none";
}

/**
 * Cuts `active`, the periods that have rows, in time order. A cut moves later where it must, so that
 * what `earlier` plans trained on is never validation, and what they saw at all is never test.
 */
export function planSplits(
  symbols: readonly string[],
  active: readonly Period[],
  shares: Experiment["splits"],
  earlier: readonly Splits[] = [],
): { splits: Splits; warnings: string[] } {
  for (const { version } of earlier) refuseNewerFormat("A plan of splits in the ledger", version, VERSION);
  const from = active[0].from;
  const to = active[active.length - 1].to;
  const days = daysOf(active);
  const by = days.length >= MIN_DAYS ? "day" : "time";
  const planned = by === "day" ? cutByDay(days, shares, to) : cutByTime(active, shares);

  const past = earlier.filter((splits) => sharesSymbol(splits, { symbols }));
  const after = (cut: number, seen: readonly Period[]): number =>
    seen.reduce(
      (latest, period) => (overlaps(period, { from: cut, to }) ? Math.max(latest, period.to) : latest),
      cut,
    );
  const trained = past.map((splits) => splits.train);
  const validated = past.map((splits) => splits.validation);
  const validationFrom = after(planned[0], trained);
  if (validationFrom > planned[0] && validationFrom >= to) {
    throw new InputError(
      `Earlier research in this workspace trained on ${symbols.join(", ")} up to the end of this data ` +
        `(${describePeriod({ from, to })}), so none of it can validate a feature. Add later data.`,
    );
  }
  let testFrom = Math.min(to, after(Math.max(planned[1], validationFrom), [...trained, ...validated]));
  if (!active.some((period) => overlaps(period, { from: validationFrom, to: testFrom }))) testFrom = to;

  const splits: Splits = {
    version: VERSION,
    symbols,
    by,
    train: { from, to: validationFrom },
    validation: { from: validationFrom, to: testFrom },
    test: { from: testFrom, to },
  };
  const moved = validationFrom !== planned[0] || testFrom !== planned[1];
  const warning =
    "Earlier research has seen part of this data, so the splits start later than their shares say. " +
    `Validation: ${describePeriod(splits.validation)}. Test: ${describePeriod(splits.test)}.`;
  return { splits, warnings: moved && past.length > 0 ? [warning] : [] };
}

/** The UTC midnights that start a day with data. */
function daysOf(active: readonly Period[]): number[] {
  const seconds = new Map<number, number>();
  for (const { from, to } of active) {
    for (let day = Math.floor(from / SECONDS_PER_DAY) * SECONDS_PER_DAY; day < to; day += SECONDS_PER_DAY) {
      seconds.set(day, (seconds.get(day) ?? 0) + Math.min(to, day + SECONDS_PER_DAY) - Math.max(from, day));
    }
  }
  const fullest = Math.max(...seconds.values());
  return [...seconds].filter(([, length]) => length >= SLIVER * fullest).map(([day]) => day);
}

function cutByDay(days: readonly number[], shares: Experiment["splits"], end: number): [number, number] {
  const count = (share: number, most: number): number =>
    share === 0 ? 0 : Math.min(most, Math.max(1, Math.round(share * days.length)));
  const test = count(shares.test, days.length - 2);
  const validation = count(shares.validation, days.length - test - 1);
  return [days[days.length - test - validation], test === 0 ? end : days[days.length - test]];
}

function cutByTime(active: readonly Period[], shares: Experiment["splits"]): [number, number] {
  return [timeAtShare(active, shares.train), timeAtShare(active, 1 - shares.test)];
}

/** The whole second by which this share of the active time has passed. */
export function timeAtShare(active: readonly Period[], share: number): number {
  const total = active.reduce((sum, { from, to }) => sum + to - from, 0);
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
