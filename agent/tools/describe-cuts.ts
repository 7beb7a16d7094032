import { figure, withDecimals, table } from "../prompt/markdown.js";
import type { Group } from "./cuts/groups.js";
import type { CandidateCuts, ResidualCuts } from "./cuts/measure-cuts.js";

const withT = ({ value, t }: Group): string => `${withDecimals(value, 3)} (t ${withDecimals(t, 1)})`;
const clock = (seconds: number): string => new Date(seconds * 1000).toISOString().slice(11, 16);

function describeOne(name: string, cuts: CandidateCuts, daysEach: number, unit: string): string {
  const hours = cuts.byTimeOfDay.map(
    (group) => `${group.upTo < Infinity ? `to ${clock(group.upTo)}` : "later"} ${withT(group)}`,
  );
  const buckets = cuts.byBucket.map(({ upTo, share, value, t }) => [
    upTo < Infinity ? figure(upTo) : "more",
    `${Math.round(100 * share)}%`,
    Number.isFinite(value) ? figure(value) : "-",
    withDecimals(t, 1),
  ]);
  return [
    `${name}, partial IC`,
    `by ${daysEach > 1 ? `${daysEach} days` : "day"}: ${cuts.byDay.map(({ value }) => withDecimals(value, 3)).join(" ")}`,
    `by volatility, calm to busy: ${cuts.byVolatility.map(withT).join(", ")}`,
    `by time of day: ${hours.join(", ")}`,
    table([["value up to", "rows", `residual return (${unit})`, "t"], ...buckets]),
  ].join("\n");
}

/** Paragraphs: the joint figures if there are several candidates, then the cuts of the first `cut`. */
export function describeCuts(
  { r2, daysEach, candidates }: ResidualCuts,
  names: readonly string[],
  cut: number,
  unit: string,
): string[] {
  const rows = candidates.map(({ joint, correlations }, i) => [
    `${i + 1} ${names[i]}`,
    withT(joint),
    correlations
      .slice(0, i)
      .map((correlation) => withDecimals(correlation, 2))
      .join(" "),
  ]);
  const together =
    `Together, the best take R² from ${withDecimals(100 * r2.held, 2)}% to ${withDecimals(100 * r2.all, 2)}%.\n` +
    table([
      ["module", "partial IC given the others too, less near copies", "residual correlation with 1, 2, …"],
      ...rows,
    ]);
  return [
    ...(candidates.length > 1 ? [together] : []),
    ...candidates.slice(0, cut).map((cuts, i) => describeOne(names[i], cuts, daysEach, unit)),
  ];
}
