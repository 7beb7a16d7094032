import {
  type Distribution,
  group,
  joinDistributions,
  NO_DISTRIBUTION,
  sampleDistribution,
} from "./distribution.js";

const GROUPS = 512;
const SAMPLE = 8192;

/** The distribution of each feature, then of the first target. */
export type Distributions = readonly Distribution[];

export function noDistributions(columns: number): Distributions {
  return Array.from({ length: columns }, () => NO_DISTRIBUTION);
}

export function addToDistributions(earlier: Distributions, columns: readonly Float64Array[]): Distributions {
  return mergeDistributions(
    earlier,
    columns.map((column) => sampleDistribution(column, SAMPLE)),
  );
}

export function mergeDistributions(a: Distributions, b: Distributions): Distributions {
  return a.map((distribution, i) => {
    const { values, weights } = group(joinDistributions(distribution, b[i]), GROUPS);
    return { values, weights };
  });
}
