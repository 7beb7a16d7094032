import { type Blocks, mapBlocks, mergeBlocks } from "./blocks.js";
import {
  centredRanks,
  type Distribution,
  group,
  type Grouping,
  joinDistributions,
  NO_DISTRIBUTION,
  sampleDistribution,
} from "./distribution.js";
import { addVectors } from "./vectors.js";

const BINS = 48;
/** Finer, because a merge moves each bin whole. */
const MERGED_BINS = 64;
const SAMPLE = 1024;
/** The edges that `findBins` searches: a power of two. Any bins beyond them join the last. */
const EDGES = 128;
const MISSING = 255;

/**
 * Rows counted by the quantile bins of a feature (x) and a target (y). Ranks cannot be merged, but
 * these counts can, and their error in a rank IC is relative: a small one stays accurate.
 */
export interface RankGrid {
  readonly x: Distribution;
  readonly y: Distribution;
  /** A row for each x bin, a column for each y bin. */
  readonly counts: Float64Array;
  /** Σ y in each x bin. */
  readonly returns: Float64Array;
  /** For each block and x bin, the sum of y's rank less the rank of zero: what the interval needs. */
  readonly blocks: Blocks<Float64Array>;
}

export interface BinnedColumn {
  readonly column: Float64Array;
  /** Each row's bin. */
  readonly bins: Uint8Array;
  /** A typical value of each bin. */
  readonly values: readonly number[];
}

export function emptyGrid(blocks: Blocks<Float64Array>): RankGrid {
  const none = new Float64Array(0);
  return { x: NO_DISTRIBUTION, y: NO_DISTRIBUTION, counts: none, returns: none, blocks };
}

const justAbove = (value: number): number =>
  value + Math.max(Math.abs(value) * Number.EPSILON, Number.MIN_VALUE);

export function binColumn(column: Float64Array): BinnedColumn {
  const sample = sampleDistribution(column, SAMPLE);
  // The tails get finer bins, because they may reach across the middle of another day's values.
  const weights = centredRanks(sample.weights).map(
    (rank, i) => sample.weights[i] / Math.sqrt(0.25 - rank * rank),
  );
  const groups = group({ ...sample, weights }, BINS);
  const edges = new Float64Array(EDGES).fill(Infinity);
  const values: number[] = [];
  const addBin = (low: number, typical: number): void => void (edges[values.push(typical) - 1] = low);
  // A tied value has a bin to itself, so what the sample missed on either side of it needs one too.
  const tied = (i: number): boolean => groups.lows[i] === groups.highs[i];
  if (groups.values.length > 0 && tied(0)) addBin(-Infinity, -justAbove(-groups.values[0]));
  groups.values.forEach((value, i) => {
    addBin(groups.lows[i], value);
    if (tied(i) && justAbove(value) < (groups.lows[i + 1] ?? Infinity))
      addBin(justAbove(value), justAbove(value));
  });

  return { column, bins: findBins(column, edges), values };
}

/** A binary search with no branches, which random values would mispredict, on two rows at a time to overlap their loads. */
function findBins(column: Float64Array, edges: Float64Array): Uint8Array {
  const bins = new Uint8Array(column.length);
  for (let row = 0; row < column.length; row += 2) {
    const next = Math.min(row + 1, column.length - 1);
    const a = column[row];
    const b = column[next];
    let binA = 0;
    let binB = 0;
    for (let step = EDGES >> 1; step > 0; step >>= 1) {
      binA |= step & -+(a >= edges[binA | step]);
      binB |= step & -+(b >= edges[binB | step]);
    }
    bins[row] = a === a ? binA : MISSING;
    bins[next] = b === b ? binB : MISSING;
  }
  return bins;
}

/** `ranges` are each block's rows, and each row counts `weight` times. */
export function gridOf(
  x: BinnedColumn,
  y: BinnedColumn,
  ranges: Blocks<readonly [number, number]>,
  weight: number,
): RankGrid {
  const width = y.values.length;
  const counts = new Float64Array(x.values.length * width);
  const returns = new Float64Array(x.values.length);
  const xWeights = x.values.map(() => 0);
  const yWeights = y.values.map(() => 0);
  const { bins: xBins } = x;
  const { bins: yBins, column: targets } = y;
  for (let row = 0; row < xBins.length; row++) {
    if (xBins[row] === MISSING || yBins[row] === MISSING) continue;
    counts[xBins[row] * width + yBins[row]] += weight;
    returns[xBins[row]] += weight * targets[row];
  }
  for (let cell = 0; cell < counts.length; cell++) {
    xWeights[Math.floor(cell / width)] += counts[cell];
    yWeights[cell % width] += counts[cell];
  }

  const total = yWeights.reduce((sum, count) => sum + count, 0);
  const zeroRank = y.values.reduce(
    (rank, value, j) => rank - (Math.sign(value) * yWeights[j]) / (2 * total),
    0,
  );
  const ranks = Float64Array.from(centredRanks(yWeights), (rank) => weight * (rank - zeroRank));
  const blocks = mapBlocks(ranges, ([from, to]) => {
    const sums = new Float64Array(returns.length);
    for (let row = from; row < to; row++) {
      if (xBins[row] !== MISSING && yBins[row] !== MISSING) sums[xBins[row]] += ranks[yBins[row]];
    }
    return sums;
  });
  return {
    x: { values: x.values, weights: xWeights },
    y: { values: y.values, weights: yWeights },
    counts,
    returns,
    blocks,
  };
}

export function mergeGrids(a: RankGrid, b: RankGrid): RankGrid {
  const x = group(joinDistributions(a.x, b.x), MERGED_BINS);
  const y = group(joinDistributions(a.y, b.y), MERGED_BINS);
  const counts = new Float64Array(x.values.length * y.values.length);
  const [first, second] = [a, b].map((grid) => {
    const rows = placesIn(x, grid.x);
    const columns = placesIn(y, grid.y);
    for (let i = 0, cell = 0; i < rows.length; i++) {
      for (const column of columns) counts[rows[i] * y.values.length + column] += grid.counts[cell++];
    }
    const rebin = (sums: Float64Array): Float64Array => {
      const moved = new Float64Array(x.values.length);
      for (let i = 0; i < rows.length; i++) moved[rows[i]] += sums[i];
      return moved;
    };
    return { returns: rebin(grid.returns), blocks: mapBlocks(grid.blocks, rebin) };
  });
  return {
    x: { values: x.values, weights: x.weights },
    y: { values: y.values, weights: y.weights },
    counts,
    returns: addVectors(first.returns, second.returns),
    blocks: mergeBlocks(first.blocks, second.blocks, addVectors),
  };
}

/** The group that each of a part's values went into. */
function placesIn({ highs }: Grouping, part: Distribution): number[] {
  let place = 0;
  return part.values.map((value) => {
    while (value > highs[place]) place++;
    return place;
  });
}
