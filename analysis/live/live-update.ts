import type { LiveNotice } from "../../engine/live/feed-step.js";
import type { FeatureRows } from "../../engine/replay/runtime/replay-batch.js";
import type { FillFields } from "../trading/results/fills-file.js";

/** A fill of the paper trader. No order was sent anywhere. */
export interface PaperFill extends FillFields {
  /** UTC nanoseconds. */
  readonly ts_recv: bigint;
}

/** What a live session gives, in order. The rows' `features` are its columns, forecasts included. */
export type LiveUpdate =
  { readonly rows: FeatureRows } | { readonly fill: PaperFill } | { readonly notice: LiveNotice };
