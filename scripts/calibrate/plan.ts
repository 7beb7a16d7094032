import { LATER_SIGNALS } from "../../engine/synth/later-signals.js";
import type { MarketOptions, PlantedSignal } from "../../engine/synth/market-options.js";
import type { SignalKind } from "../../engine/synth/signals.js";

/** One research run on one synthetic market. */
export interface Case {
  readonly arm: string;
  readonly market: MarketOptions & { readonly seed: number };
  /** In place of the scan, this many random flows are proposed. */
  readonly blindTrials?: number;
  /** Every family takes a validation test, whatever it scored on train. */
  readonly unscreened?: boolean;
}

export interface Arm {
  readonly name: string;
  readonly description: string;
  readonly cases: readonly Case[];
  /** The median `recovery`, or the share of runs that `confirmed` a signal or `promoted` anything. */
  readonly measure: "recovery" | "confirmed" | "promoted";
  readonly goal?: { readonly atMost: number } | { readonly atLeast: number };
}

/** The kinds that were known while the scan was written. */
const KNOWN: readonly SignalKind[] = [
  "deep_adds",
  "old_cancels",
  "small_trades",
  "size_cuts",
  "front_orders",
  "busy_adds",
];
/** These were written after the scan was finished, by a model that had not seen it. */
const LATER = Object.keys(LATER_SIGNALS) as SignalKind[];
const WEAK = [0.05, 0.075, 0.1, 0.125, 0.15];

const LONG = { days: 20, durationS: 7200 };
const SHORT = { days: 10, durationS: 3600 };
/** One file, cut by time. Its validation split is thirty blocks. */
const SMALL = { days: 1, durationS: 6000 };

/** Each market takes the next five kinds, so that every kind meets every strength. */
const fiveOf = (kinds: readonly SignalKind[], index: number): PlantedSignal[] =>
  WEAK.map((strength, i) => ({ kind: kinds[(index + i) % kinds.length], strength }));

/** Seeds count up from `firstSeed`. They were fixed before the first run: never change one to move a result. */
function arm(
  about: Omit<Arm, "cases">,
  firstSeed: number,
  count: number,
  settings: (index: number) => Omit<Case, "arm" | "market"> & { market: MarketOptions },
): Arm {
  const cases = Array.from({ length: count }, (_, index) => {
    const { market, ...rest } = settings(index);
    return { arm: about.name, market: { ...market, seed: firstSeed + index }, ...rest };
  });
  return { ...about, cases };
}

export const ARMS: readonly Arm[] = [
  arm(
    { name: "five", description: "five weak signals", measure: "recovery", goal: { atLeast: 0.7 } },
    810_001,
    6,
    (index) => ({
      market: { ...LONG, signals: fiveOf(KNOWN, index) },
    }),
  ),
  arm({ name: "later", description: "five of later kinds", measure: "recovery" }, 820_001, 6, (index) => ({
    market: { ...LONG, signals: fiveOf(LATER, index) },
  })),
  arm(
    { name: "single", description: "one signal of 0.1", measure: "confirmed", goal: { atLeast: 0.6 } },
    830_001,
    48,
    (index) => ({
      market: { ...SHORT, signal: KNOWN[index % KNOWN.length], strength: 0.1 },
    }),
  ),
  arm({ name: "noise", description: "noise", measure: "promoted" }, 840_001, 60, () => ({ market: SMALL })),
  arm({ name: "long", description: "noise, 200 blind trials", measure: "promoted" }, 850_001, 8, () => ({
    market: SMALL,
    blindTrials: 200,
  })),
  arm(
    { name: "pools", description: "noise, five books correlated at 0.9", measure: "promoted" },
    760_001,
    75,
    () => ({
      market: { days: 1, durationS: 2400, eventRate: 2, instruments: 5, correlation: 0.9 },
    }),
  ),
];

/** The arms dealt into each other, so that an unfinished calibration has some of each. */
export function allCases(arms: readonly Arm[] = ARMS): Case[] {
  return arms
    .flatMap(({ cases }) => cases.map((item, index) => ({ item, place: index / cases.length })))
    .sort((a, b) => a.place - b.place)
    .map(({ item }) => item);
}
