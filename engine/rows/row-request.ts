import type { ReadOptions } from "../data/open-book.js";
import type { ReplaySummary } from "../replay/runtime/replay-batch.js";
import type { ReplayRequest } from "../replay/runtime/replay-request.js";
import type { DataFile } from "../storage/local/data-file.js";
import type { DailyWindow } from "../time/daily-window.js";
import type { Chain, Instant } from "./chain/chain.js";
import type { DayHealth } from "./health.js";

/** Which records to replay. */
export interface BookRequest {
  readonly file: DataFile;
  readonly read: ReadOptions;
  /** Set if other files continue this one's book, or take over from it. */
  readonly chain?: Chain;
  /** The other books that features may watch, by name. */
  readonly related?: Readonly<Record<string, RelatedRequest>>;
}

export interface RelatedRequest {
  readonly read: ReadOptions;
  /** Nanoseconds that its news takes to arrive. */
  readonly delay: number;
  /** In time order, each with its first record's time. */
  readonly legs: readonly (Pick<BookRequest, "file" | "chain"> & { readonly from: Instant })[];
}

/** Everything that decides one file's rows: plain data, which can travel to any worker. */
export interface RowRequest extends BookRequest, ReplayRequest {
  readonly horizonsS: readonly number[];
  readonly targetUnit: "bps" | "price";
  /** Rows outside it are dropped. Features and targets still see the records there, but no target passes a close. */
  readonly window?: DailyWindow;
}

/** What is known once a file's last row is out. */
export interface RowSummary extends Pick<
  ReplaySummary,
  "records" | "span" | "anomalies" | "places" | "failures"
> {
  readonly rows: number;
  readonly health: readonly DayHealth[];
  /** Sentences for the user, such as why there are no rows. */
  readonly warnings: readonly string[];
}
