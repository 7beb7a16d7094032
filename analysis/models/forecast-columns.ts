import { isDeepStrictEqual } from "node:util";
import { InputError } from "../../engine/errors.js";
import { standsFor } from "../../engine/registry/former-sources.js";
import type { Registry } from "../../engine/registry/registry.js";
import type { FeatureColumn } from "../../engine/replay/runtime/feature-module.js";
import { forecast } from "./forecast.js";
import { memberModel } from "./member-model.js";
import type { CombinedModel, ModelFeature } from "./model.js";

const REFIT = "Fit it again with `touchstone forecast`.";

/** How rows get a saved model's forecasts: plain data, which can travel to any worker. */
export interface ForecastPlan {
  readonly model: CombinedModel;
  /** Those that were asked for, then any others that the model needs. */
  readonly columns: readonly FeatureColumn[];
  /** Where each of the model's features is among them. */
  readonly inputs: readonly number[];
  /** Of the forecasts, such as `forecast_10s`: one for each horizon. */
  readonly names: readonly string[];
}

/** Refuses a model whose features are gone or have changed: its weights would be for other numbers. */
export function planForecast(
  model: CombinedModel,
  chosen: readonly FeatureColumn[],
  registry: Registry,
): ForecastPlan {
  const columns = [...chosen];
  const inputs = model.features.map((wanted) => {
    const named = columns.findIndex(({ name }) => name === wanted.name);
    const index = named >= 0 ? named : columns.push(bind(wanted, registry)) - 1;
    const { module, params, on } = columns[index].feature;
    if (
      standsFor(module, wanted.source_hash) &&
      on === wanted.on &&
      isDeepStrictEqual({ ...params }, wanted.params)
    )
      return index;
    const part = standsFor(module, wanted.source_hash) ? "other parameters" : "another source";
    throw new InputError(`The saved model was fitted when ${wanted.name} had ${part}. ${REFIT}`);
  });
  const names = [model, ...(model.other_horizons ?? [])].map(({ horizon_s }) => `forecast_${horizon_s}s`);
  const taken = columns.find(({ name }) => names.includes(name));
  if (taken) {
    throw new InputError(
      `Two columns would be named "${taken.name}". Give the feature another name with \`as:\`.`,
    );
  }
  return { model, columns, inputs, names };
}

/** The plan for one member of a pool. */
export function forecastFor(plan: ForecastPlan, member: string | undefined): ForecastPlan {
  return { ...plan, model: memberModel(plan.model, member) };
}

function bind({ name, id, params, on }: ModelFeature, registry: Registry): FeatureColumn {
  if (registry.get(id)) return { name, feature: registry.bind(id, params, on) };
  throw new InputError(`The saved model uses ${id}, which is no longer in the registry. ${REFIT}`);
}

/** The rows of the plan's columns, with the forecasts after their features. */
export function withForecasts<Rows extends { readonly features: readonly Float64Array[] }>(
  { model, inputs }: ForecastPlan,
  rows: Rows,
): Rows {
  const { returns, otherReturns } = forecast(
    model,
    inputs.map((index) => rows.features[index]),
  );
  return { ...rows, features: [...rows.features, returns, ...otherReturns] };
}
