import type { FeatureFailure } from "./feature-failure.js";
import type { FeatureColumn } from "./feature-module.js";

/** When rows are taken. */
export interface Clock {
  /** Whole nanoseconds between rows, or `event` for a row per complete event. */
  readonly period: number | "event";
  /** No row is taken once the book has been silent for longer than this. */
  readonly maxGapS: number;
  /** A wider book gives no row and no target. By default the limit adapts to the instrument. */
  readonly maxSpreadBps?: number | "off";
}

/** What to compute from a stream of records. */
export interface ReplayRequest {
  readonly clock: Clock;
  readonly columns: readonly FeatureColumn[];
  /** UTC nanoseconds. The stream is treated as ending here, so later records affect nothing. */
  readonly until?: bigint;
  /** The UTC midnight, in seconds, from which features count time. By default, the one before the first record. */
  readonly originS?: number;
  /** Features known to hang or kill a worker. They are not run, and their columns are null. */
  readonly excluded?: readonly FeatureFailure[];
}
