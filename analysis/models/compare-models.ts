import type { FeatureColumn } from "../../engine/replay/runtime/feature-module.js";
import type { Pass, SplitData } from "../splits/split-data.js";
import { noBlocks } from "../statistics/blocks.js";
import type { Comparison } from "./comparison.js";
import type { Fold } from "./folds.js";
import { type ForecastPairs, mergeForecastPairs } from "./forecast-pairs.js";
import type { RivalModels } from "./forecast-pairs.task.js";
import { comparisonOf } from "./lift.js";
import { Regression } from "./regression.js";
import { sweepMembersOrFail } from "./sweep.js";

const FORECAST_PAIRS: Pass<RivalModels, ForecastPairs[]> = {
  task: { module: "analysis/models/forecast-pairs" },
  merge: (a, b) => a.map((pairs, h) => mergeForecastPairs(pairs, b[h])),
};

export interface ModelColumns {
  /** At least one. */
  readonly columns: readonly FeatureColumn[];
  /** Those of them that the baseline lacks. */
  readonly promoted: readonly FeatureColumn[];
}

/** Compares the model with its rivals at each of the experiment's first `horizons`, refitting all for each fold. */
export async function compareModels(
  data: SplitData,
  { columns, promoted }: ModelColumns,
  folds: readonly Fold[],
  horizons: number = 1,
): Promise<Comparison[]> {
  const horizonsS = data.experiment.target_s.slice(0, horizons);
  const without = (left: readonly FeatureColumn[]): number[] =>
    columns.flatMap((column, i) => (left.includes(column) ? [] : [i]));
  const singles = horizonsS.map((): string[] => []);
  const none = horizonsS.map((horizonS): ForecastPairs => noBlocks(horizonS));
  let pairs = none;
  const byMember = new Map(data.members.map((member) => [member, none]));

  for (const { past, scored } of folds) {
    const known = data.knownBy(past);
    const regression = await Regression.measure(known, columns, past, horizons);
    if (!regression) continue;
    const linears = horizonsS.map((_, h) => {
      const single = regression.bestSingle(h);
      singles[h].push(single.name);
      const parts = promoted.map((column) => regression.fit(h, without([column])));
      return [regression.fit(h), regression.fit(h, without(promoted)), single.linear, ...parts];
    });
    const { features } = regression;
    const { result, members } = await sweepMembersOrFail(known, FORECAST_PAIRS, scored, columns, {
      features,
      linears,
    });
    if (result) pairs = FORECAST_PAIRS.merge(pairs, result);
    for (const [member, own] of members)
      byMember.set(member, FORECAST_PAIRS.merge(byMember.get(member) ?? none, own));
  }
  const names = promoted.map(({ name }) => name);
  return horizonsS.map((horizonS, h) => {
    const pooled = comparisonOf(pairs[h], horizonS, { promoted: names, singles: singles[h] });
    const instruments = [...byMember].map(([symbol, own]) => {
      const { rows, model, baseline, lift } = comparisonOf(own[h], horizonS, { promoted: [], singles: [] });
      return { symbol, rows, model, baseline, lift };
    });
    return instruments.length > 0 ? { ...pooled, instruments } : pooled;
  });
}
