import { BUCKET_SUMS, type BucketSums, type ResidualCut } from "../../../analysis/buckets/bucket-sums.js";
import { dayEdges, quantileEdges, slotsOfDay, THIRDS } from "../../../analysis/buckets/edges.js";
import { DISTRIBUTIONS, PRODUCTS } from "../../../analysis/evidence/passes/passes.js";
import type { SplitData } from "../../../analysis/splits/split-data.js";
import { explained, solve } from "../../../analysis/statistics/least-squares.js";
import { type Products, selectProducts } from "../../../analysis/statistics/products.js";
import { scaleOf } from "../../../analysis/statistics/scale.js";
import { dot } from "../../../analysis/statistics/vectors.js";
import type { FeatureColumn } from "../../../engine/replay/runtime/feature-module.js";
import { type Group, groupsOf } from "./groups.js";

const BUCKETS = [0.05, 0.2, 0.4, 0.6, 0.8, 0.95];
const MAX_SLOTS = 4;
/** What is left of a candidate, given one this like it, is noise. */
const NEAR_COPY = 0.9;

export interface CandidateCuts {
  /** Given the held features and the other candidates, less its near copies. */
  readonly joint: Group;
  /** With each candidate, once the held features are regressed out of both. */
  readonly correlations: readonly number[];
  readonly byDay: readonly Group[];
  readonly byBucket: readonly Group[];
  readonly byVolatility: readonly Group[];
  readonly byTimeOfDay: readonly Group[];
}

export interface ResidualCuts {
  /** In sample: of the held features, and of those with all the candidates. */
  readonly r2: { readonly held: number; readonly all: number };
  readonly daysEach: number;
  readonly candidates: readonly CandidateCuts[];
}

export interface CutColumns {
  readonly held: readonly FeatureColumn[];
  readonly candidates: readonly FeatureColumn[];
  readonly volatility: FeatureColumn;
}

/** Least-squares weights over all columns, zero outside `on`: for a column, or else for the target. */
function regress(products: Products, on: readonly number[], column?: number): number[] {
  const xy = column === undefined ? products.xy : products.xx[column];
  const weights = solve(selectProducts({ ...products, xy }, on));
  return products.xy.map((_, index) => weights[on.indexOf(index)] ?? 0);
}

function residualOf(products: Products, column: number, on: readonly number[]): number[] {
  return regress(products, on, column).map((weight, index) => (index === column ? 1 : -weight));
}

/** What some candidates add together, and where each one works, on train. Undefined if that has no rows. */
export async function measureCuts(
  data: SplitData,
  { held, candidates, volatility }: CutColumns,
): Promise<ResidualCuts | undefined> {
  const { timezone, target_s } = data.experiment;
  const columns = [...held, ...candidates, volatility].map(({ feature }, i) => ({
    name: `column_${i}`,
    feature,
  }));
  const distributions = (await data.sweep(DISTRIBUTIONS, "train", columns, {})).result;
  if (!distributions) return undefined;
  const features = columns.map((_, i) => scaleOf(distributions[i]));
  const scales = { features, target: scaleOf(distributions[columns.length], 0) };
  const products = (await data.sweep(PRODUCTS, "train", columns, { scales })).result as Products;

  // Among the products the constant is column 0, so a feature's column is one more than its index.
  const base = [0, ...held.map((_, i) => 1 + i)];
  const own = candidates.map((_, i) => base.length + i);
  const forecast = regress(products, base);
  const residuals = own.map((column) => residualOf(products, column, base));
  const product = (a: number[], b: number[]): number =>
    dot(
      a,
      products.xx.map((row) => dot(row, b)),
    );
  const correlations = residuals.map((x) =>
    residuals.map((y) => product(x, y) / Math.sqrt(product(x, x) * product(y, y))),
  );
  const active = data.active(data.splits.train);
  const days = dayEdges(active, timezone);
  const hours = slotsOfDay(active, timezone, MAX_SLOTS).slice(1);
  const calm = quantileEdges(distributions[columns.length - 1], THIRDS);
  const plans = own.map((column, i): ResidualCut[] => {
    const others = [...base, ...own.filter((_, j) => j !== i && !(Math.abs(correlations[i][j]) > NEAR_COPY))];
    const x = residuals[i];
    return [
      { by: "time", edges: [], x: residualOf(products, column, others), forecast: regress(products, others) },
      { by: "time", edges: days.edges, x, forecast },
      { by: column - 1, edges: quantileEdges(distributions[column - 1], BUCKETS), x: [1], forecast },
      { by: columns.length - 1, edges: calm, x, forecast },
      { by: "time_of_day", edges: hours, x, forecast },
    ];
  });
  const cuts = plans.flat();
  const sums = (await data.sweep(BUCKET_SUMS, "train", columns, { scales, timezone, cuts }))
    .result as BucketSums;

  const read = (cut: ResidualCut, unit?: number): Group[] =>
    groupsOf(sums, cuts.indexOf(cut), cut.edges, target_s[0], unit);
  const mean = explained(products, regress(products, [0]));
  const r2 = (on: number[]): number =>
    (explained(products, regress(products, on)) - mean) / (products.yy - mean);
  return {
    r2: { held: r2(base), all: r2([...base, ...own]) },
    daysEach: days.daysEach,
    candidates: plans.map(([joint, day, bucket, vol, hour], i) => ({
      joint: read(joint)[0],
      correlations: correlations[i],
      byDay: read(day),
      byBucket: read(bucket, scales.target.reach),
      byVolatility: read(vol),
      byTimeOfDay: read(hour),
    })),
  };
}
