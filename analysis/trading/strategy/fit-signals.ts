import { InputError } from "../../../engine/errors.js";
import type { FeatureColumn } from "../../../engine/replay/runtime/feature-module.js";
import { PRODUCTS } from "../../evidence/passes/passes.js";
import { mergeDistributions, type Distributions } from "../../statistics/distributions.js";
import { Scaler } from "../../evidence/scaler.js";
import type { Part } from "../../splits/part.js";
import type { Pass, SplitData } from "../../splits/split-data.js";
import { fitModel } from "../../models/fit-model.js";
import { sweepOrFail } from "../../models/sweep.js";
import type { Distribution } from "../../statistics/distribution.js";
import type { SignalChoice } from "./choose-signals.js";
import type { VotingRule } from "./vote-combiner.js";
import type { Scoring } from "./scores.js";

const SCORE_DISTRIBUTIONS: Pass<Scoring, Distributions> = {
  task: { module: "analysis/trading/strategy/score-distributions" },
  merge: mergeDistributions,
};

export interface TrainedSignal {
  readonly name: string;
  readonly features: readonly string[];
  readonly direction: 1 | -1;
  readonly distribution: Distribution;
}

export interface TrainedSignals {
  readonly columns: readonly FeatureColumn[];
  readonly rule: VotingRule;
  /** One for each score. */
  readonly signals: readonly TrainedSignal[];
  /** Set for a file of predictions. */
  readonly outside?: {
    readonly hash: string;
    readonly hasTrain: boolean;
    readonly warnings: readonly string[];
  };
  readonly scoringOf: (part: Part) => Scoring;
}

/** Reads the train split alone. */
export async function fitSignals(
  data: SplitData,
  { columns, combine }: SignalChoice,
): Promise<TrainedSignals> {
  const isModel = combine === "ridge" || combine === "logistic";
  const fitted = isModel ? await fitModel(data, columns, data.splits.train) : undefined;
  if (fitted === null) throw stillMarket();
  const scoring = isModel && fitted ? { model: { kind: combine, fitted } } : {};
  const distributions = (await sweepOrFail(data, SCORE_DISTRIBUTIONS, "train", columns, scoring)) ?? [];

  const idOf = ({ feature }: FeatureColumn): string => feature.module.id;
  const directions = isModel ? [1 as const] : await directionsOf(data, columns);
  const signals = directions.map((direction, i) => ({
    name: isModel ? combine : columns[i].name,
    features: isModel ? columns.map(idOf) : [idOf(columns[i])],
    direction,
    distribution: distributions[i],
  }));
  const constant = signals.find(({ distribution }) => distribution.values.length < 2);
  if (constant) {
    throw new InputError(
      `The signal ${constant.name} never varies on the train split, so it has no thresholds. ` +
        "Choose another, or see with `touchstone run` whether this data gives it values.",
    );
  }
  return { columns, scoringOf: () => scoring, rule: isModel ? "any" : combine, signals };
}

/** The sign of each feature's correlation with the first horizon's return, with outliers clipped. */
async function directionsOf(data: SplitData, columns: readonly FeatureColumn[]): Promise<(1 | -1)[]> {
  const scales = await new Scaler(data, data.splits.train).scales(columns);
  const result = await sweepOrFail(data, PRODUCTS, "train", columns, { scales });
  if (!result?.yy) throw stillMarket();
  const { xx, xy } = result;
  return columns.map((_, i) => (xy[i + 1] * xx[0][0] >= xx[0][i + 1] * xy[0] ? 1 : -1));
}

function stillMarket(): InputError {
  return new InputError(
    "The train split has no move of the mid over the first horizon, so no direction can be fitted. " +
      "Add data, or shorten `target_s`.",
  );
}
