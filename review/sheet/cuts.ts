import tQuantile from "@stdlib/stats-base-dists-t-quantile";
import { BUCKET_SUMS, bucketOf, type BucketSums, type Cut } from "../../analysis/buckets/bucket-sums.js";
import { quantileEdges, slotsOfDay, THIRDS } from "../../analysis/buckets/edges.js";
import { marketState } from "../../analysis/buckets/market-state.js";
import { COLUMN_DISTRIBUTIONS } from "../../analysis/models/regression.js";
import type { SplitData } from "../../analysis/splits/split-data.js";
import type { SplitName } from "../../analysis/splits/splits.js";
import { type Blocks, cellsOf, mapBlocks } from "../../analysis/statistics/blocks.js";
import { type Distribution, NO_DISTRIBUTION } from "../../analysis/statistics/distribution.js";
import { errorOfSum, MIN_BLOCKS } from "../../analysis/statistics/estimate.js";
import { pearsonCorrelation } from "../../analysis/statistics/figures-of.js";
import type { Estimate } from "../../analysis/statistics/figures.js";
import { mergeMoments, type Moments, NO_MOMENTS } from "../../analysis/statistics/moments.js";
import { sum } from "../../analysis/statistics/vectors.js";
import type { Executor } from "../../engine/jobs/executor.js";
import type { FeatureScope } from "../data/feature-scopes.js";

/** For the feature, the spread and the volatility. */
const SHARES = [[0.2, 0.4, 0.6, 0.8], THIRDS, THIRDS];
const MAX_SLOTS = 7;

/** One split's figure in each bucket. Null where it has too few rows. */
export interface SplitCut {
  readonly split: SplitName;
  readonly estimates: readonly (Estimate | null)[];
}

/** A feature by its own quantiles and by the state of the market. All buckets are fixed on train. */
export interface SheetCuts {
  /** The mean return in each fifth. */
  readonly quantiles: readonly SplitCut[];
  /** At the end of each block, what holding while in each fifth would have returned so far. */
  readonly cumulative: readonly {
    readonly split: SplitName;
    readonly timeS: number;
    readonly returns: readonly number[];
  }[];
  /** The rest are ICs. `ranges` are the buckets' spreads on train. */
  readonly spread: readonly SplitCut[];
  readonly ranges: readonly (readonly [low: number, high: number] | null)[];
  readonly volatility: readonly SplitCut[];
  readonly timeOfDay: readonly SplitCut[];
  /** Each slot's start, in seconds since midnight in `timezone`. */
  readonly slots: readonly number[];
  readonly timezone: string;
}

/** A failure of the feature is for the caller's own sweep to report. */
export async function cutsOf(
  { data, column, splits, period }: FeatureScope,
  executor: Executor,
): Promise<SheetCuts> {
  const { target_s, timezone } = data.experiment;
  const horizonS = target_s[0];
  const columns = [column, ...(await marketState(executor, horizonS))];
  const { result: distributions = [] } = await data.sweep(COLUMN_DISTRIBUTIONS, "train", columns, {});
  const edges = SHARES.map((shares, i) => quantileEdges(distributions.at(i) ?? NO_DISTRIBUTION, shares));
  const slots = slotsOfDay(data.active(period), timezone, MAX_SLOTS);
  const cuts: Cut[] = [
    ...edges.map((each, by) => ({ by, edges: each })),
    { by: "time_of_day", edges: slots.slice(1) },
  ];
  const plan = { cuts, timezone };
  const swept = await Promise.all(splits.map((split) => data.sweep(BUCKET_SUMS, split, columns, plan)));
  const found = swept.flatMap(({ result }, i) =>
    result?.cells.length ? [{ split: splits[i], sums: result }] : [],
  );

  const cut = (index: number, estimate: typeof meanReturn): SplitCut[] =>
    found.map(({ split, sums }) => ({
      split,
      estimates: cellsOf(sums)[0][index].map((_, i) => estimate(bucketOf(sums, index, i), horizonS)),
    }));
  const totals = new Array<number>(SHARES[0].length + 1).fill(0);
  return {
    quantiles: cut(0, meanReturn),
    cumulative: found.flatMap(({ split, sums }) => accumulate(data, split, sums, totals)),
    spread: cut(1, pearsonCorrelation),
    ranges: rangesOf(distributions.at(1) ?? NO_DISTRIBUTION, edges[1]),
    volatility: cut(2, pearsonCorrelation),
    timeOfDay: cut(3, pearsonCorrelation),
    slots,
    timezone,
  };
}

export function meanReturn(blocks: Blocks<Moments>, horizonS: number): Estimate | null {
  const { count, meanY } = cellsOf(blocks).reduce(mergeMoments, NO_MOMENTS);
  const sums = mapBlocks(blocks, (cell) => ({ rows: cell.count, sum: cell.count * cell.meanY }));
  const error = errorOfSum(sums, horizonS);
  if (error.blocks < MIN_BLOCKS) return null;
  const margin = (tQuantile(0.975, error.blocks - 1) * error.standardError) / count;
  return {
    value: meanY,
    low: meanY - margin,
    high: meanY + margin,
    t: error.total / error.standardError || 0,
  };
}

/** Adds to `totals`. Returns overlap, so their sum is divided by the rows in a horizon. */
function accumulate(
  data: SplitData,
  split: SplitName,
  sums: BucketSums,
  totals: number[],
): SheetCuts["cumulative"] {
  const rows = sum(cellsOf(sums).flatMap(([fifths]) => fifths.map(({ count }) => count)));
  const activeS = sum(data.active(data.splits[split]).map(({ from, to }) => to - from));
  const rowsPerHorizon = (rows * data.experiment.target_s[0]) / activeS;
  if (rows === 0) return [];
  return sums.cells.map(([index, [fifths]]) => ({
    split,
    timeS: Math.min((index + 1) * sums.lengthS, data.splits[split].to),
    returns: fifths.map(({ count, meanY }, i) => (totals[i] += (count * meanY) / rowsPerHorizon)),
  }));
}

function rangesOf({ values }: Distribution, edges: readonly number[]): SheetCuts["ranges"] {
  return [-Infinity, ...edges].map((low, i) => {
    const inside = values.filter((value) => value >= low && value < (edges.at(i) ?? Infinity));
    return inside.length > 0 ? [inside[0], inside[inside.length - 1]] : null;
  });
}
