import type { FeatureColumn } from "../../engine/replay/runtime/feature-module.js";
import { type Distributions, mergeDistributions } from "../statistics/distributions.js";
import type { Pass, SplitData } from "../splits/split-data.js";
import type { Square } from "../statistics/products.js";
import type { Period } from "../statistics/row-chunks.js";
import { type Scale, scaleOf, type Scales } from "../statistics/scale.js";
import { dot } from "../statistics/vectors.js";
import { fitLasso, RIDGE } from "./lasso.js";
import type { Linear, ModelFeature } from "./model.js";
import { mergeRegressionSums, type RegressionSums } from "./regression-sums.js";
import type { RegressionScales } from "./regression-sums.task.js";
import { onColumns, standardise, type Standardised, tStatistics } from "./standardised.js";
import { sweepOrFail } from "./sweep.js";
import { targetScaleOf } from "./volatility-weights.js";

export const COLUMN_DISTRIBUTIONS: Pass<object, Distributions> = {
  task: { module: "analysis/models/column-distributions" },
  merge: mergeDistributions,
};
const REGRESSION_SUMS: Pass<RegressionScales, RegressionSums[]> = {
  task: { module: "analysis/models/regression-sums" },
  merge: (a, b) => a.map((sums, h) => mergeRegressionSums(sums, b[h])),
};

/** What one period says of some features. Any subset of them can then be fitted without reading a row. */
export class Regression {
  readonly features: readonly ModelFeature[];
  /** With the first horizon's target. */
  readonly scales: Scales;
  readonly #targets: readonly Scale[];
  /** Undefined for a horizon over which the mid never moves. */
  readonly #horizons: readonly (Standardised | undefined)[];
  readonly #first: Standardised;

  private constructor(
    columns: readonly FeatureColumn[],
    scales: RegressionScales,
    sums: readonly RegressionSums[],
  ) {
    this.scales = { features: scales.features, target: scales.targets[0] };
    this.#targets = scales.targets;
    this.#first = standardise(sums[0]);
    this.#horizons = sums.map((each) => (each.products.yy > 0 ? standardise(each) : undefined));
    this.features = columns.map(({ name, feature: { module, params, on } }, i) => {
      const { centre, reach } = scales.features[i];
      return {
        name,
        id: module.id,
        params: { ...params },
        ...(on !== undefined && { on }),
        source_hash: module.sourceHash,
        fill: centre,
        low: centre - reach,
        high: centre + reach,
        mean: centre + reach * this.#first.means[i],
        deviation: reach * this.#first.deviations[i] || 1,
      };
    });
  }

  /** For the experiment's first `horizons`. Nothing outside `period` counts. Null if the mid never moves in it. */
  static async measure(
    data: SplitData,
    columns: readonly FeatureColumn[],
    period: Period,
    horizons: number,
  ): Promise<Regression | null> {
    const distributions = await sweepOrFail(data, COLUMN_DISTRIBUTIONS, period, columns, {});
    if (!distributions) return null;
    const scales = {
      features: columns.map((_, i) => scaleOf(distributions[i])),
      targets: distributions
        .slice(columns.length, columns.length + horizons)
        .map((each) => targetScaleOf(each, scaleOf(each, 0))),
    };
    const sums = await sweepOrFail(data, REGRESSION_SUMS, period, columns, scales);
    return sums?.[0].products.yy ? new Regression(columns, scales, sums) : null;
  }

  /** Between the features, clipped and weighted as the model has them. */
  get correlations(): Square {
    return this.#first.correlations;
  }

  /** The model of the features in `among`, which are all of them by default. */
  fit(horizon: number, among: readonly number[] = this.features.map((_, i) => i)): Linear {
    return this.#forecastOf(horizon, (regression) => fitLasso(regression, among));
  }

  /** The one feature with the largest |t|, fitted as the model would be if it had no other. */
  bestSingle(horizon: number): { readonly name: string; readonly linear: Linear } {
    const t = tStatistics(this.#horizons[horizon] ?? this.#first);
    const best = t.indexOf(Math.max(...t));
    return {
      name: this.features[best].name,
      linear: this.#forecastOf(horizon, ({ slopes }) =>
        slopes.map((slope, i) => (i === best ? slope / (1 + RIDGE) : 0)),
      ),
    };
  }

  /** Weights on the constant and the scaled columns, restated for `features`. */
  linearOf([constant, ...slopes]: readonly number[]): Linear {
    const { means, deviations } = this.#first;
    return {
      intercept: constant + dot(slopes, means),
      weights: slopes.map((slope, i) => slope * deviations[i]),
    };
  }

  #forecastOf(horizon: number, fit: (regression: Standardised) => number[]): Linear {
    const regression = this.#horizons[horizon];
    if (!regression) return { intercept: 0, weights: this.features.map(() => 0) };
    // The past's mean return is noise, so the forecast leaves it out.
    const weights = onColumns(regression, fit(regression), 0);
    return { ...this.linearOf(weights.map((weight) => weight * this.#targets[horizon].reach)), intercept: 0 };
  }
}
