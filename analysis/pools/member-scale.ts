import type { RowChunk } from "../statistics/row-chunks.js";
import type { Scale } from "../statistics/scale.js";

/** A normal variable's reach, in deviations. */
const REACH_IN_DEVIATIONS = 5.15;

/** What makes one member's rows comparable with the others'. It is fixed on train. */
export interface MemberScale {
  readonly features: readonly Scale[];
  /** Multiplies every forward return. 0 leaves the member out. */
  readonly returns: number;
}

/** For each member, the factor that gives its returns the size of the median member's. */
export function returnFactors(targets: ReadonlyMap<string, Scale>): Map<string, number> {
  const reaches = [...targets.values()].map(({ reach }) => reach).filter((reach) => reach > 0);
  const usual = reaches.sort((a, b) => a - b)[reaches.length >> 1];
  return new Map([...targets].map(([name, { reach }]) => [name, reach > 0 ? usual / reach : 0]));
}

/** The size of one deviation. 0 for a feature that never varied. */
export const deviationOf = ({ reach }: Scale): number => reach / REACH_IN_DEVIATIONS;

/** In place, a feature becomes its deviations from the median. What cannot be scaled is missing. */
export function scaleMember(chunk: RowChunk, { features, returns }: MemberScale): RowChunk {
  chunk.features.forEach((column, i) => {
    const { centre } = features[i];
    const deviation = deviationOf(features[i]) || NaN;
    for (let row = 0; row < column.length; row++) column[row] = (column[row] - centre) / deviation;
  });
  const factor = returns || NaN;
  for (const column of chunk.targets) for (let row = 0; row < column.length; row++) column[row] *= factor;
  return chunk;
}
