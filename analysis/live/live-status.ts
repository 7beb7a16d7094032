import { join } from "node:path";
import type { Anomalies } from "../../engine/data/records/book-stream.js";
import type { LiveNotice } from "../../engine/live/feed-step.js";
import type { Workspace } from "../../engine/workspace.js";
import type { PaperStatus } from "./paper-trader.js";

export const LIVE_STATUS_VERSION = 1;

/** The latest row at some moment. */
export interface LivePoint {
  /** The row's time, in seconds since the epoch. */
  readonly time_s: number;
  readonly mid: number;
  readonly forecast: number | null;
  readonly ic: number | null;
}

/** How a live session stands. */
export interface LiveStatus {
  readonly version: typeof LIVE_STATUS_VERSION;
  readonly experiment: string;
  readonly source: string;
  readonly started_at: string;
  readonly updated_at: string;
  /** `waiting` is before the first row, and `gap` from a gap until the next. */
  readonly state: "waiting" | "running" | "stale" | "gap" | "ended";
  readonly records: number;
  readonly rows: number;
  /** Seconds since a record last arrived. */
  readonly silent_s: number | null;
  readonly gaps: number;
  readonly anomalies: Anomalies;
  readonly failed_features: readonly string[];
  /** Null with no saved model. `promised_ic` is its walk-forward IC. */
  readonly forecast: {
    readonly horizon_s: number;
    readonly unit: "bps" | "price";
    readonly ic: number | null;
    readonly scored_rows: number;
    readonly promised_ic: number | null;
  } | null;
  readonly paper: PaperStatus | null;
  readonly recordings: readonly string[];
  /** The latest ones. */
  readonly notices: readonly (LiveNotice & { readonly at: string })[];
  readonly points: readonly LivePoint[];
}

/** It holds a status file for each experiment, which is rewritten every second and is safe to delete. */
export function liveFolder(workspace: Workspace): string {
  return join(workspace.cache, "live");
}
