import type { FeatureColumn } from "../../engine/replay/runtime/feature-module.js";
import type { Pass, SplitData } from "../splits/split-data.js";
import { cellsOf } from "../statistics/blocks.js";
import { finiteOrNull, pearsonCorrelation } from "../statistics/figures-of.js";
import type { Estimate } from "../statistics/figures.js";
import { mergeMoments, NO_MOMENTS } from "../statistics/moments.js";
import type { Period } from "../statistics/row-chunks.js";
import { fitModel } from "./fit-model.js";
import { walkForwardFolds } from "./folds.js";
import { mergeForecastSums, type ForecastSums, noForecastSums } from "./forecast-sums.js";
import type { CombinedModel } from "./model.js";
import { sweepOrFail } from "./sweep.js";

const FORECAST_SUMS: Pass<{ model: CombinedModel }, ForecastSums> = {
  task: { module: "analysis/models/forecast-sums" },
  merge: mergeForecastSums,
};

/** Stored as JSON. Null means "not enough evidence". */
export interface ModelFigures {
  readonly rows: number;
  /** Of the ridge forecast with the return. */
  readonly correlation: Estimate | null;
  /** Of the ridge forecast, against one of no change. */
  readonly r2: number | null;
  /** Of the logistic model, on rows where the mid moved. */
  readonly hit_rate: number | null;
  /** In nats. A coin scores 0.693. */
  readonly log_loss: number | null;
}

export interface WalkForward {
  readonly folds: readonly (ModelFigures & { readonly period: Period })[];
  /** Of all the folds' rows together. */
  readonly overall: ModelFigures;
}

export async function scoreModel(
  data: SplitData,
  columns: readonly FeatureColumn[],
  model: CombinedModel | null,
  period: Period,
): Promise<ModelFigures> {
  return modelFigures(await forecastSumsOf(data, columns, model, period), data.experiment.target_s[0]);
}

/** Refits the model, standardisation and selection included, before each fold of `period`. */
export async function walkForward(
  data: SplitData,
  columns: readonly FeatureColumn[],
  period: Period,
): Promise<WalkForward> {
  const horizonS = data.experiment.target_s[0];
  const folds = walkForwardFolds(data, period);
  const foldSums: ForecastSums[] = [];
  for (const { past, scored } of folds) {
    const known = data.knownBy(past);
    const model = await fitModel(known, columns, past);
    foldSums.push(await forecastSumsOf(known, columns, model, scored));
  }
  return {
    folds: folds.map(({ scored }, i) => ({ period: scored, ...modelFigures(foldSums[i], horizonS) })),
    overall: modelFigures(foldSums.reduce(mergeForecastSums), horizonS),
  };
}

async function forecastSumsOf(
  data: SplitData,
  columns: readonly FeatureColumn[],
  model: CombinedModel | null,
  period: Period,
): Promise<ForecastSums> {
  // A pool's rows come scaled already.
  const sums =
    model &&
    (await sweepOrFail(data, FORECAST_SUMS, period, columns, {
      model: { ...model, instruments: undefined },
    }));
  return sums ?? noForecastSums(data.experiment.target_s[0]);
}

function modelFigures({ pairs, moves, hits, logLoss }: ForecastSums, horizonS: number): ModelFigures {
  const { count, meanX, meanY, xx, yy, xy } = cellsOf(pairs).reduce(mergeMoments, NO_MOMENTS);
  const errors = xx + yy - 2 * xy + count * (meanY - meanX) ** 2;
  const correlation = pearsonCorrelation(pairs, horizonS);
  return {
    rows: count,
    correlation,
    r2: correlation && finiteOrNull(1 - errors / (yy + count * meanY ** 2)),
    hit_rate: correlation && finiteOrNull(hits / moves),
    log_loss: correlation && finiteOrNull(logLoss / moves),
  };
}
