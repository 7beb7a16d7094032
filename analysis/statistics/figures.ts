// These types are stored and printed as JSON, hence their keys. Null means "not enough evidence".

/** A correlation with its 95% interval. */
export interface Estimate {
  readonly value: number;
  readonly low: number;
  readonly high: number;
  /** The value over its standard error, which comes from blocks of time and not from the row count. */
  readonly t: number;
}

/** How one feature relates to the return over one horizon. */
export interface HorizonFigures {
  readonly horizon_s: number;
  /** Rows that have both the feature and the target. */
  readonly rows: number;
  /** Blocks of time behind the intervals. */
  readonly blocks: number;
  readonly pearson: Estimate | null;
  readonly rank: Estimate | null;
  /** Walk-forward R² against a forecast of no change. */
  readonly r2_alone: number | null;
  /** What it adds to the walk-forward R² of the other features. */
  readonly r2_added: number | null;
  /** The mean return in each fifth of the feature's values, lowest first. */
  readonly quantile_returns: readonly number[] | null;
  /** Of the moves, the share that went up with the feature above its median or down with it below. */
  readonly hit_rate: number | null;
}

export interface Neighbour {
  readonly name: string;
  /** Signed: a negated copy has −1. */
  readonly correlation: number;
}

export interface FeatureFigures {
  readonly name: string;
  /** The share of rows that have a value. */
  readonly coverage: number;
  /** Between one row and the next. */
  readonly autocorrelation: number | null;
  /** The other feature with the largest absolute correlation. */
  readonly nearest: Neighbour | null;
  /** In the experiment's order. Read along them for the decay. */
  readonly horizons: readonly HorizonFigures[];
  /** In a pool, whose other figures are of all its members together. */
  readonly instruments?: readonly InstrumentFigures[];
}

/** A feature in one member of a pool, at the first horizon. */
export interface InstrumentFigures extends Pick<HorizonFigures, "rows" | "pearson"> {
  readonly symbol: string;
}
