import { type Blocks, cutBlocks, mapBlocks, mergeBlocks, noBlocks } from "./blocks.js";
import { mergeMoments, type Moments, momentsOf, NO_MOMENTS } from "./moments.js";
import { binColumn, emptyGrid, gridOf, mergeGrids, type RankGrid } from "./rank-grid.js";
import type { RowChunk } from "./row-chunks.js";

const MAX_FOLDS = 16;
/** Rows that are closer than this share almost all of their return, so the costlier figures skip some. */
const ROWS_PER_HORIZON = 16;
const MIN_THINNED_ROWS = 2048;

/** Sufficient statistics for every figure of some features. Their size does not depend on the rows. */
export interface Metrics {
  readonly rows: number;
  readonly features: readonly FeatureMetrics[];
  readonly horizons: readonly HorizonMetrics[];
}

export interface FeatureMetrics {
  readonly name: string;
  /** Rows with a value. */
  readonly present: number;
  /** Each value with the next. */
  readonly lagged: Moments;
}

export interface HorizonMetrics {
  readonly horizonS: number;
  /** Each feature with the target. */
  readonly pairs: readonly Blocks<Moments>[];
  readonly grids: readonly RankGrid[];
  /** Every two of the features and the target, which comes last: `[i][j]` for j ≤ i. */
  readonly folds: Blocks<Moments[][]>;
}

export function noMetrics(names: readonly string[], horizonsS: readonly number[]): Metrics {
  return {
    rows: 0,
    features: names.map((name) => ({ name, present: 0, lagged: NO_MOMENTS })),
    horizons: horizonsS.map((horizonS) => ({
      horizonS,
      pairs: names.map(() => noBlocks(horizonS)),
      grids: names.map(() => emptyGrid(noBlocks(horizonS))),
      folds: noBlocks(horizonS, MAX_FOLDS),
    })),
  };
}

export function mergeTriangles(a: Moments[][], b: Moments[][]): Moments[][] {
  return a.map((row, i) => row.map((moments, j) => mergeMoments(moments, b[i][j])));
}

/** Both must be of the same features and horizons. Merge in one order to get the same bits. */
export function mergeMetrics(a: Metrics, b: Metrics): Metrics {
  return {
    rows: a.rows + b.rows,
    features: a.features.map(({ name, present, lagged }, i) => ({
      name,
      present: present + b.features[i].present,
      lagged: mergeMoments(lagged, b.features[i].lagged),
    })),
    horizons: a.horizons.map(({ horizonS, pairs, grids, folds }, h) => ({
      horizonS,
      pairs: pairs.map((blocks, i) => mergeBlocks(blocks, b.horizons[h].pairs[i], mergeMoments)),
      grids: grids.map((grid, i) => mergeGrids(grid, b.horizons[h].grids[i])),
      folds: mergeBlocks(folds, b.horizons[h].folds, mergeTriangles),
    })),
  };
}

/** `metrics` with the chunk's rows added. */
export function addChunk(metrics: Metrics, chunk: RowChunk): Metrics {
  return mergeMetrics(metrics, {
    rows: chunk.seconds.length,
    features: metrics.features.map(({ name }, i) => {
      const column = chunk.features[i];
      let present = 0;
      for (let row = 0; row < column.length; row++) present += Number(column[row] === column[row]);
      return { name, present, lagged: momentsOf(column.subarray(0, -1), column.subarray(1)) };
    }),
    horizons: metrics.horizons.map((earlier, h) => measureHorizon(earlier, chunk, chunk.targets[h])),
  });
}

function measureHorizon(earlier: HorizonMetrics, chunk: RowChunk, target: Float64Array): HorizonMetrics {
  const { horizonS } = earlier;
  const like = earlier.pairs.at(0) ?? noBlocks(horizonS);
  const ranges = cutBlocks(chunk.seconds, like);
  const pairs = chunk.features.map((x) => mapBlocks(ranges, ([from, to]) => momentsOf(x, target, from, to)));

  const stride = strideFor(chunk.seconds, horizonS);
  const thin = rowPicker(target, stride);
  const seconds = thin(chunk.seconds);
  const columns = [...chunk.features, target].map(thin);
  const thinRanges = cutBlocks(seconds, ranges);
  const y = binColumn(columns[columns.length - 1]);
  return {
    horizonS,
    pairs,
    grids: columns.slice(0, -1).map((x) => gridOf(binColumn(x), y, thinRanges, stride)),
    folds: mapBlocks(cutBlocks(seconds, earlier.folds), ([from, to]) =>
      columns.map((a, i) => columns.slice(0, i + 1).map((b) => momentsOf(a, b, from, to, stride))),
    ),
  };
}

function strideFor(seconds: Float64Array, horizonS: number): number {
  const horizons = (seconds[seconds.length - 1] - seconds[0]) / horizonS;
  return Math.max(1, Math.floor(seconds.length / Math.max(MIN_THINNED_ROWS, ROWS_PER_HORIZON * horizons)));
}

/** Picks every `stride`th row of a column, if that row has a target. */
function rowPicker(target: Float64Array, stride: number): (column: Float64Array) => Float64Array {
  const rows = new Int32Array(Math.ceil(target.length / stride));
  let count = 0;
  for (let row = 0; row < target.length; row += stride) if (!Number.isNaN(target[row])) rows[count++] = row;
  return (column) => {
    const picked = new Float64Array(count);
    for (let i = 0; i < count; i++) picked[i] = column[rows[i]];
    return picked;
  };
}
