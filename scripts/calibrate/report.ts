import { formatTable } from "../cli/terminal/output.js";
import type { Arm } from "./plan.js";
import type { CaseResult } from "./run-case.js";

/** A feature that explains less than this share of the drift explains none of it. */
const NONE_OF_THE_DRIFT = 0.01;
const MAX_FALSE = 0.05;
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

const promotesAnything = ({ promoted }: CaseResult): boolean => promoted.length > 0;
const confirmsSignal = (result: CaseResult): boolean =>
  sharesOf(result).some((share) => share >= NONE_OF_THE_DRIFT);
const promotesEmpty = (result: CaseResult): boolean =>
  sharesOf(result).some((share) => share < NONE_OF_THE_DRIFT);

/** The false discoveries of several arms together. */
function falseDiscoveries(
  arms: readonly ArmResults[],
  description: string,
  counts: (result: CaseResult) => boolean,
  what: string,
): Measurement[] {
  const cases = arms.flatMap(({ arm }) => arm.cases);
  const arm: Arm = { name: "all", description, cases, measure: "promoted", goal: { atMost: MAX_FALSE } };
  return cases.length > 0
    ? [measure({ arm, results: arms.flatMap(({ results }) => results) }, counts, what)]
    : [];
}

/** A line for each arm, then one for all noise and one for all markets with signals. */
export function measureArms(arms: readonly ArmResults[]): Measurement[] {
  const noise = arms.filter(({ arm }) => arm.measure === "promoted");
  const planted = arms.filter((each) => !noise.includes(each));
  return [
    ...planted.map((each) =>
      measure(each, confirmsSignal, each.arm.measure === "recovery" ? "median recovery" : "confirmed it"),
    ),
    ...noise.map((each) => measure(each, promotesAnything, "promoted anything")),
    ...falseDiscoveries(noise, "all noise", promotesAnything, "promoted anything"),
    ...falseDiscoveries(planted, "all with signals", promotesEmpty, "promoted an empty feature"),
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
