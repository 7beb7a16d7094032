import { InputError } from "../../engine/errors.js";
import type { Experiment } from "../../engine/experiment/experiment.js";
import { refuseNewerFormat } from "../../engine/stored-format.js";
import type { Period } from "../statistics/row-chunks.js";
import { activeWithin, cutByDay, cutByTime, daysOf, MIN_DAYS, timeAtShare } from "./cuts.js";
import { brokenSeal, validationBefore } from "./keep-seals.js";

export { timeAtShare };

const VERSION = 1;

export type SplitName = "train" | "validation" | "test";

/** Plain JSON. The ledger keeps every one that was used, so that seen data stays seen. */
export interface Splits extends Readonly<Record<SplitName, Period>> {
  readonly version: typeof VERSION;
  /** Several for a roll or an alias. With the time they identify data, whatever its files are called. */
  readonly symbols: readonly string[];
  readonly by: "day" | "time";
  /** In a pool, the same symbols by member. */
  readonly members?: readonly (readonly string[])[];
}

/** One instrument of a pool: all its names, and when it has rows. */
export interface ActiveMember {
  readonly symbols: readonly string[];
  readonly active: readonly Period[];
}

/** A pool's plan as it bears on each member. Any other plan is its only member's. */
export function memberSplits({ members, ...plan }: Splits): Splits[] {
  return members?.map((symbols) => ({ ...plan, symbols })) ?? [plan];
}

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

function describeTime(seconds: number): string {
  return new Date(seconds * 1000).toISOString().slice(0, 19).replace("T", " ");
}

export function describePeriod({ from, to }: Period): string {
  return from < to ? `${describeTime(from)} to ${describeTime(to)} UTC` : "none";
}

/**
 * Cuts `active`, the periods that have rows, in time order. A cut moves later where it must, so that
 * what `earlier` plans trained on is never validation, and what they saw at all is never test. It moves
 * earlier where train or validation would reach into one of the `seals`.
 */
export function planSplits(
  symbols: readonly string[],
  active: readonly Period[],
  shares: Experiment["splits"],
  earlier: readonly Splits[] = [],
  seals: readonly (Period & Pick<Splits, "symbols">)[] = [],
  members?: readonly ActiveMember[],
): { splits: Splits; warnings: string[] } {
  for (const { version } of earlier) refuseNewerFormat("A plan of splits in the ledger", version, VERSION);
  const from = active[0].from;
  const to = active[active.length - 1].to;
  const days = daysOf(active);
  const by = days.length >= MIN_DAYS ? "day" : "time";
  const asked = by === "day" ? cutByDay(days, shares, to) : cutByTime(active, shares);

  const past = earlier.filter((splits) => sharesSymbol(splits, { symbols }));
  // Only its own member's later data moves a seal.
  const brokenBy = (cut: number): ReturnType<typeof brokenSeal<(typeof seals)[number]>> =>
    (members ?? [{ symbols, active }])
      .flatMap((member) => {
        const own = seals.filter((seal) => sharesSymbol(seal, member));
        return brokenSeal(own, member.active, days, cut) ?? [];
      })
      .sort((a, b) => a.cut - b.cut)[0];
  const held = brokenBy(asked[1]);
  const planned = held ? [validationBefore(held.cut, active, shares, past), held.cut] : asked;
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
  // One member may be sealed from a time up to which another has been seen. What lies between is in no split.
  const gap = members && brokenBy(testFrom);
  let validationTo = gap?.cut ?? testFrom;
  const sealed = (seal: (typeof seals)[number]): string =>
    `Research in this workspace has sealed ${(members ? seal.symbols : symbols).join(", ")} from ${describePeriod(seal)} as a test split`;
  if (activeWithin(active, { from: validationFrom, to: validationTo }).length === 0) {
    const inTheWay = held ?? brokenBy(to);
    if (inTheWay) {
      throw new InputError(
        `${sealed(inTheWay.seal)}, which leaves none of this data to validate on. Add later data, or open it ` +
          "with `touchstone holdout` on the experiment that sealed it.",
      );
    }
    validationTo = testFrom = to;
  }

  const splits: Splits = {
    version: VERSION,
    symbols,
    by,
    train: { from, to: validationFrom },
    validation: { from: validationFrom, to: validationTo },
    test: { from: testFrom, to },
    ...(members && { members: members.map((member) => member.symbols) }),
  };
  const moved = validationFrom !== planned[0] || testFrom !== planned[1];
  const warning =
    "Earlier research has seen part of this data, so the splits start later than their shares say. " +
    `Validation: ${describePeriod(splits.validation)}. Test: ${describePeriod(splits.test)}.`;
  const warnings = moved && past.length > 0 ? [warning] : [];
  const stop = gap ?? held;
  if (stop) {
    warnings.unshift(
      `${sealed(stop.seal)}, so validation stops at ${describeTime(validationTo)} UTC, whatever \`splits\` says. ` +
        "The seal ends when `touchstone holdout` opens it, and only later data moves it.",
    );
  }
  return { splits, warnings };
}
