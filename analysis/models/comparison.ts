import type { Estimate } from "../statistics/figures.js";

// These types are stored and printed as JSON, hence their keys. Null means "not enough evidence".

/** A difference of two out-of-sample R², with its 95% interval. */
export interface Lift {
  readonly value: number;
  readonly low: number;
  readonly high: number;
}

export interface ForecastScore {
  /** Out of sample, against a forecast of no change. */
  readonly r2: number | null;
  /** The IC of the forecast. */
  readonly correlation: Estimate | null;
}

/** Each model's R² as it builds up: its fall in squared error so far, over all the squared returns. */
export interface GainPoint {
  /** The end of a block, in seconds since the epoch. */
  readonly time_s: number;
  readonly model: number;
  readonly baseline: number;
  readonly best_single: number;
}

/** Three models of one horizon, fitted on the same past and scored on the same rows. */
export interface Comparison {
  readonly horizon_s: number;
  readonly rows: number;
  /** Blocks of time behind the intervals. */
  readonly blocks: number;
  /** Of every feature. */
  readonly model: ForecastScore;
  /** Of every feature but the promoted ones. */
  readonly baseline: ForecastScore;
  /** `features` names each fold's choice. */
  readonly best_single: ForecastScore & { readonly features: readonly string[] };
  /** The model less the baseline. */
  readonly lift: Lift | null;
  /** The model less the best single feature. */
  readonly over_best_single: Lift | null;
  /** For each promoted feature, the model less the model refitted without it. */
  readonly parts: readonly { readonly name: string; readonly lift: Lift | null }[];
  readonly gain: readonly GainPoint[];
  /** In a pool, the same models on each member alone. */
  readonly instruments?: readonly (Pick<Comparison, "rows" | "model" | "baseline" | "lift"> & {
    readonly symbol: string;
  })[];
}
