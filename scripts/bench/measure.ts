import type { Workload } from "./workload.js";

export interface Bench {
  readonly workload: Workload;
  /** For data and results. It is removed at the end. */
  readonly folder: string;
  readonly rounds: number;
  /** Multiplies every record count. Only 1 gives the stated measures. */
  readonly scale: number;
}

/** One line of the report. */
export interface Figure {
  readonly measure: string;
  readonly result: string;
  readonly bound?: { readonly text: string; readonly met: boolean };
  readonly detail: string;
}

/** A Markdown table, which lines up in a terminal too. */
export function formatFigures(figures: readonly Figure[]): string {
  const head = ["Measure", "Result", "Aim", "Detail"];
  const rows = figures.map(({ measure, result, bound, detail }) => {
    return [measure, result, bound ? `${bound.text}${bound.met ? "" : ", not reached"}` : "", detail];
  });
  const widths = head.map((_, at) => Math.max(...[head, ...rows].map((row) => row[at].length)));
  return [head, widths.map((width) => "-".repeat(width)), ...rows]
    .map((row) => `| ${row.map((cell, at) => cell.padEnd(widths[at])).join(" | ")} |`)
    .join("\n");
}

export function median(values: readonly number[]): number {
  const sorted = values.toSorted((a, b) => a - b);
  return (sorted[(sorted.length - 1) >> 1] + sorted[sorted.length >> 1]) / 2;
}

export async function secondsFor(work: () => Promise<unknown>): Promise<number> {
  const started = performance.now();
  await work();
  return (performance.now() - started) / 1000;
}

/** Runs the contestants in turn, round after round, so that a slow spell of the machine falls on all. */
export async function mediansOf(
  rounds: number,
  contestants: readonly (() => Promise<number>)[],
): Promise<number[]> {
  const results = contestants.map((): number[] => []);
  for (let round = 0; round < rounds; round++) {
    for (const [index, contestant] of contestants.entries()) results[index].push(await contestant());
  }
  return results.map(median);
}

export const times = (ratio: number): string => `${ratio.toFixed(2)}×`;
export const seconds = (value: number): string => `${value.toFixed(2)} s`;
export const millions = (count: number): string => `${(count / 1e6).toFixed(1)}M`;
