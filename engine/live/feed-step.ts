import type { RecordChunk } from "../data/records/record.js";

/** Something that the user of a live session should know. */
export interface LiveNotice {
  readonly kind:
    "gap" | "resumed" | "stale" | "fresh" | "retry" | "feature_failed" | "rows_dropped" | "warning";
  readonly message: string;
}

/** What a feed does next. */
export type FeedStep =
  /** Borrowed until the next step is asked for. */
  | { readonly records: RecordChunk }
  /** No record at or before this time, in UTC nanoseconds, is still to come. */
  | { readonly time: bigint }
  /** Why the connection has gone. */
  | { readonly lost: string }
  | { readonly notice: LiveNotice };
