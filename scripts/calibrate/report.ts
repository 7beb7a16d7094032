import { formatTable } from "../cli/terminal/output.js";
import type { Arm } from "./plan.js";
import type { CaseResult } from "./run-case.js";

/** A feature that explains less than this share of the drift explains none of it. */
const NONE_OF_THE_DRIFT = 0.01;
const MAX_EMPTY = 0.05;
const Z = 1.959964;

/** Wilson's 95% interval for a share. */
export function shareInterval(hits: number, runs: number): [number, number] {
  const centre = hits + Z ** 2 / 2;
  const margin = Z * Math.sqrt((hits * (runs - hits)) / runs + Z ** 2 / 4);
  return [Math.max(0, centre - margin) / (runs + Z ** 2), (centre + margin) / (runs + Z ** 2)];
}

export interface ArmResults {
  readonly arm: Arm;
  readonly results: readonly CaseResult[];
}

/** The median, and the narrowest pair of order statistics that holds the true one 95% of the time. Under six values, their range. */
export function medianInterval(values: readonly number[]): [median: number, low: number, high: number] {
  const sorted = values.toSorted((a, b) => a - b);
  const n = sorted.length;
  let outside = 0;
  for (let term = 0.5 ** n, tail = term; outside + 1 < n / 2; outside++) {
    tail += term *= (n - outside) / (outside + 1);
    if (2 * tail > 0.05) break;
  }
  return [(sorted[(n - 1) >> 1] + sorted[n >> 1]) / 2, sorted[outside], sorted[n - 1 - outside]];
}

/** One line of the report. */
export interface Measurement {
  readonly cells: readonly string[];
  readonly isMet: boolean;
}

const percent = (share: number): string => `${(100 * share).toFixed(0)}%`;
const sharesOf = ({ shares }: CaseResult): number[] => Object.values(shares);

function measure(
  { arm, results }: ArmResults,
  counts: (result: CaseResult) => boolean,
  what: string,
): Measurement {
  const { goal, cases, description } = arm;
  const hits = results.filter(counts).length;
  const [value, low, high] =
    arm.measure === "recovery"
      ? medianInterval(results.map(({ recovery }) => recovery))
      : [hits / results.length, ...shareInterval(hits, results.length)];
  const isWhole = results.length === cases.length;
  const isMet = isWhole && (!goal || ("atMost" in goal ? value <= goal.atMost : value >= goal.atLeast));
  const bound = goal
    ? `${"atMost" in goal ? `at most ${percent(goal.atMost)}` : `at least ${percent(goal.atLeast)}`}: ${isMet ? "met" : "MISSED"}`
    : "";
  const figure = results.length === 0 ? "-" : `${percent(value)} (${percent(low)} to ${percent(high)})`;
  const total = (key: "trials" | "validationTests"): string =>
    String(results.reduce((sum, result) => sum + result[key], 0));
  const runs = arm.measure === "recovery" ? String(results.length) : `${hits}/${results.length}`;
  const longest = `${Math.max(0, ...results.map(({ seconds }) => seconds)).toFixed(0)} s`;
  return {
    isMet,
    cells: [
      description,
      what,
      runs,
      figure,
      total("trials"),
      total("validationTests"),
      longest,
      isWhole ? bound : `unfinished: ${results.length} of ${cases.length}`,
    ],
  };
}

/** A line for each arm, and one for empty promotions over all arms that have signals. */
export function measureArms(arms: readonly ArmResults[]): Measurement[] {
  const lines = arms.map((each) =>
    each.arm.measure === "promoted"
      ? measure(each, ({ promoted }) => promoted.length > 0, "promoted anything")
      : measure(
          each,
          (result) => sharesOf(result).some((share) => share >= NONE_OF_THE_DRIFT),
          each.arm.measure === "recovery" ? "median recovery" : "confirmed it",
        ),
  );
  const planted = arms.filter(({ arm }) => arm.measure !== "promoted");
  if (planted.length === 0) return lines;
  const cases = planted.flatMap(({ arm }) => arm.cases);
  const arm: Arm = {
    name: "planted",
    description: "all with signals",
    cases,
    measure: "promoted",
    goal: { atMost: MAX_EMPTY },
  };
  const isEmpty = (result: CaseResult): boolean =>
    sharesOf(result).some((share) => share < NONE_OF_THE_DRIFT);
  return [
    ...lines,
    measure(
      { arm, results: planted.flatMap(({ results }) => results) },
      isEmpty,
      "promoted an empty feature",
    ),
  ];
}

export function formatReport(measurements: readonly Measurement[]): string {
  const header = [
    "markets",
    "measure",
    "runs",
    "result (95% interval)",
    "trials",
    "tests",
    "longest run",
    "goal",
  ];
  return `Research on synthetic markets\n${formatTable(
    header,
    measurements.map(({ cells }) => [...cells]),
  )}`;
}
