import { METRICS } from "../../analysis/evidence/passes/passes.js";
import { refuseFailures, sweepOrFail } from "../../analysis/models/sweep.js";
import { withMemberFigures } from "../../analysis/pools/member-figures.js";
import type { Pass, SplitData } from "../../analysis/splits/split-data.js";
import type { SplitName } from "../../analysis/splits/splits.js";
import { HORIZONS_PER_BLOCK } from "../../analysis/statistics/blocks.js";
import { MIN_BLOCKS } from "../../analysis/statistics/estimate.js";
import { figuresOf, pearsonCorrelation } from "../../analysis/statistics/figures-of.js";
import type { Estimate, FeatureFigures, Neighbour } from "../../analysis/statistics/figures.js";
import { correlationOf, mergeMoments, type Moments } from "../../analysis/statistics/moments.js";
import type { Executor } from "../../engine/jobs/executor.js";
import type { FeatureColumn } from "../../engine/replay/runtime/feature-module.js";
import { SECONDS_PER_DAY } from "../../engine/time/timestamp.js";
import type { FeatureScope } from "../data/feature-scopes.js";
import { type SheetCuts, cutsOf } from "./cuts.js";
import { type Histogram, histogramOf } from "./histogram.js";
import { mergeSheetSums, type SheetSums, type SheetPlan } from "./sheet-sums.js";

const SHEET_SUMS: Pass<{ plan: SheetPlan }, SheetSums | undefined> = {
  task: { module: "review/sheet/sheet-sums" },
  merge: mergeSheetSums,
};
const LIKENESS: Pass<object, Moments[]> = {
  task: { module: "review/sheet/likeness" },
  merge: (earlier, later) => earlier.map((moments, i) => mergeMoments(moments, later[i])),
};

const SPANS_S = [1, 10, 60, 300, 600, 1800, 3600, 7200, 21_600];
const MAX_SPANS = 24;
/** Multiples of the first horizon, over which the decay is drawn. */
const DECAY = [0.1, 0.2, 0.5, 2, 5, 10];
const NEIGHBOURS = 7;

export interface SplitSheet {
  readonly split: SplitName;
  /** The horizon that research judges on comes first. */
  readonly figures: FeatureFigures;
  /** `start` is in seconds since the epoch, and never before the split's own. */
  readonly spans: readonly { readonly start: number; readonly correlation: Estimate | null }[];
}

export interface TearSheet {
  readonly horizonS: number;
  readonly unit: "bps" | "price";
  readonly spanS: number;
  /** The splits that may be shown, even if they have no rows. */
  readonly shown: readonly SplitName[];
  readonly splits: readonly SplitSheet[];
  /** On train. */
  readonly histogram: Histogram | null;
  readonly cuts: SheetCuts;
  /** Of the feature itself. Its figures are then of the rows before each failure. */
  readonly failures: readonly string[];
  /** About the data. */
  readonly warnings: readonly string[];
}

export async function tearSheet(scope: FeatureScope, executor: Executor): Promise<TearSheet> {
  const { data, column, splits } = scope;
  const cuts = await cutsOf(scope, executor);
  const { target_s, target_unit } = data.experiment;
  const horizonS = target_s[0];
  const decay = DECAY.map((multiple) => Number((multiple * horizonS).toPrecision(6)));
  const plan = { horizonsS: [...new Set([...target_s, ...decay])], spanS: spanOf(data) };
  const swept = await Promise.all(splits.map((split) => data.sweep(SHEET_SUMS, split, [column], { plan })));
  const failures = swept.flatMap(({ failures }, i) =>
    failures.map(({ id, message }) => `${id} failed on the ${splits[i]} data: ${message}`),
  );
  return {
    horizonS,
    unit: target_unit,
    spanS: plan.spanS,
    shown: splits,
    splits: swept.flatMap(({ result, members }, i) =>
      result ? [splitSheet(data, splits[i], result, members)] : [],
    ),
    histogram: swept[0].result ? histogramOf(swept[0].result.distribution) : null,
    cuts,
    failures: [...new Set(failures)],
    warnings: data.warnings,
  };
}

/** The baseline features that are most like this one on train, most alike first. */
export async function nearestFeatures(
  { data, column }: FeatureScope,
  held: readonly FeatureColumn[],
): Promise<Neighbour[]> {
  const others = held.filter(({ feature }) => feature.module.sourceHash !== column.feature.module.sourceHash);
  const { result = [], failures } = await data.sweep(
    LIKENESS,
    "train",
    [{ ...column, name: "(subject)" }, ...others],
    {},
  );
  // The subject's own failure is on its sheet.
  refuseFailures(
    failures.filter(({ key }) => key !== column.feature.key),
    "the train data",
  );
  return result
    .map((moments, i) => ({ name: others[i].name, correlation: correlationOf(moments) }))
    .filter(({ correlation }) => Number.isFinite(correlation))
    .sort((a, b) => Math.abs(b.correlation) - Math.abs(a.correlation))
    .slice(0, NEIGHBOURS);
}

export async function trainFigures(
  data: SplitData,
  columns: readonly FeatureColumn[],
): Promise<FeatureFigures[]> {
  const result = await sweepOrFail(data, METRICS, "train", columns, {});
  return result ? figuresOf(result) : [];
}

function splitSheet(
  data: SplitData,
  split: SplitName,
  { metrics, spans }: SheetSums,
  members: ReadonlyMap<string, SheetSums | undefined>,
): SplitSheet {
  const own = new Map([...members].flatMap(([name, sums]) => (sums ? [[name, sums.metrics] as const] : [])));
  return {
    split,
    figures: withMemberFigures(figuresOf(metrics), own)[0],
    spans: [...spans].map(([start, blocks]) => ({
      start: Math.max(start, data.splits[split].from),
      correlation: pearsonCorrelation(blocks, data.experiment.target_s[0]),
    })),
  };
}

/** Data of a few days or less is cut finer, but never too fine for an interval. */
function spanOf(data: SplitData): number {
  if (data.splits.by === "day") return SECONDS_PER_DAY;
  const activeS = data.active().reduce((total, { from, to }) => total + to - from, 0);
  const least = Math.max(activeS / MAX_SPANS, MIN_BLOCKS * HORIZONS_PER_BLOCK * data.experiment.target_s[0]);
  return SPANS_S.find((spanS) => spanS >= least) ?? SECONDS_PER_DAY;
}
