import type { Anomalies } from "../../data/records/book-stream.js";
import type { FeatureFailure } from "./feature-failure.js";

/** Consecutive rows, by column. NaN stands for null. */
export interface FeatureRows {
  /** A UTC midnight, in nanoseconds since the epoch: the one before the file's first record, until 100 days have passed. */
  readonly origin: bigint;
  /** Whole nanoseconds since `origin`. */
  readonly times: Float64Array;
  readonly mid: Float64Array;
  /** In the order of the request's `columns`. */
  readonly features: readonly Float64Array[];
}

/** The changes of the mid, from which targets are worked out. */
export interface Ticks {
  readonly times: Float64Array;
  /** NaN while the book has no mid that means anything, and infinity for a clear or a halt. */
  readonly mids: Float64Array;
  /** How many of the batch's rows came before each tick. */
  readonly rowsBefore: Float64Array;
  /** `SOUND`, or why there are no rows from here on: see `guest/layout.ts`. */
  readonly conditions: Float64Array;
}

/** What one stretch of records gave. Its arrays are borrowed. */
export interface ReplayBatch extends FeatureRows {
  readonly ticks: Ticks;
  /** The time of the latest complete event so far; -1 before the first. */
  readonly reached: number;
  /** How many records have been replayed so far. */
  readonly records: number;
}

export type ReplayConsumer = (batch: ReplayBatch) => void | Promise<void>;

export interface ReplaySummary {
  readonly records: number;
  /** UTC nanoseconds of the first record and of the last complete event; absent if there was none. */
  readonly span?: { readonly first: bigint; readonly last: bigint };
  readonly anomalies: Anomalies;
  /** Where in the file some kinds first occur, such as "line 4". */
  readonly places?: Readonly<Record<string, string>>;
  /** A failed feature's column is null from its failure on. The other columns are whole. */
  readonly failures: readonly FeatureFailure[];
  /** The data has levels, and no orders. */
  readonly levelOnly: boolean;
  /** How many complete events left a valid book. */
  readonly validEvents: number;
}
