import { cellsOf, mapBlocks } from "../../../analysis/statistics/blocks.js";
import { errorOfSum, MIN_BLOCKS } from "../../../analysis/statistics/estimate.js";
import { sum } from "../../../analysis/statistics/vectors.js";
import { type Cut, type ResidualCutSums, GROUP_WIDTH, ROWS, RR, XR, XX } from "./cut-sums.js";

/** Some of the training rows. A figure is NaN where they are too few to give it. */
export interface Group {
  /** The upper edge; Infinity for the last group. */
  readonly upTo: number;
  readonly share: number;
  /** In a bucket, the mean residual return, in the target's unit. Elsewhere, the partial IC. */
  readonly value: number;
  readonly t: number;
}

/** `unit` is what a scaled return of 1 stands for. With it a group's value is a mean, and without it a correlation. */
export function groupsOf(
  sums: ResidualCutSums,
  { edges }: Cut,
  offset: number,
  horizonS: number,
  unit?: number,
): Group[] {
  const groups = [...edges, Infinity].map((upTo, group) => {
    const at = offset + GROUP_WIDTH * group;
    const total = (field: number): number => sum(cellsOf(sums).map((cell) => cell[at + field]));
    const error = errorOfSum(
      mapBlocks(sums, (cell) => ({ rows: cell[at + ROWS], sum: cell[at + XR] })),
      horizonS,
    );
    const isEnough = error.blocks >= MIN_BLOCKS;
    // The mean of a few rows would be all but a record.
    const mean = isEnough ? error.total / total(ROWS) : NaN;
    const value = unit === undefined ? error.total / Math.sqrt(total(XX) * total(RR)) : unit * mean;
    return { upTo, rows: total(ROWS), value, t: isEnough ? error.total / error.standardError : NaN };
  });
  const all = sum(groups.map(({ rows }) => rows));
  return groups.flatMap(({ rows, ...group }) => (rows > 0 ? [{ ...group, share: rows / all }] : []));
}
