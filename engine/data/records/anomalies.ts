import { formatWhole } from "../../text/numbers.js";
import type { Anomalies } from "./book-stream.js";

/** What each kind means. `#` stands for the count, and `(s)` for a plural ending. */
const MEANINGS: Readonly<Record<string, string>> = {
  unknown_cancel:
    "# cancel(s) of unknown orders, ignored. If the file starts mid-day with no snapshot, the book lacks the orders that rested before it",
  unknown_modify:
    "# modify record(s) for unknown orders, taken as adds. The file may start mid-day with no snapshot",
  duplicate_add: "# add(s) with the id of a resting order, which was replaced",
  over_cancel: "# cancel(s) for more than the order's size; the order was removed",
  side_change: "# modify record(s) that moved an order to the other side",
  undefined_price: "# order(s) with no price, left out of the book",
  missing_size: "# order record(s) with no size, ignored",
  missing_side: "# order(s) with no side, left out of the book",
  unknown_action: "# record(s) with an unknown action, ignored",
  snapshot_without_clear: "# snapshot(s) with no clear before them; each replaced the book",
  maybe_bad_book:
    "# record(s) flagged as following a gap in the feed. The book may be wrong until its next clear",
  crossed_book:
    "# complete event(s) left the book crossed or locked, as is normal before an open. No rows are taken there",
  time_backwards: "# record(s) with a time before the previous one's, taken as having that previous time",
  incomplete_last_event: "The file ends inside an event (no closing F_LAST), which no row sees",

  instrument_id_change:
    "# change(s) of the symbol's instrument id, as at a roll; the book was cleared at each",
  no_ts_recv:
    "# record(s) with no ts_recv, timed by ts_event instead. That is earlier than anyone could have seen them",
  no_records: "The file has a header and no records. Unless the market was closed, check the download",
  no_flags: "The file has no flags column, so every record counts as a complete event",
  gateway_error: "# error message(s) from the vendor's gateway. Data may be missing around them",
  coarser_schema: "# record(s) skipped because the file also holds that book in more detail",
  no_date: "The file's name gives no date, so its times fall on 1970-01-01. Add one, such as 2024-03-15",
  no_book_file:
    "No orderbook file of the same name lies beside this LOBSTER message file. Messages alone miss orders placed earlier or deeper, so levels can be wrong",
  book_file_not_aligned:
    "The LOBSTER orderbook file does not have one row per message, so it was not used and levels can be wrong",
  book_file_mismatch:
    "# level change(s) in the LOBSTER orderbook file that no message explains. The orderbook file was believed; check that the two belong together",
  trading_halt: "# trading halt(s)",
  unknown_message: "# message(s) of an unknown type, skipped",
  time_without_zone:
    "# time(s) with no zone, read in the experiment's timezone (UTC by default). Set `columns.timezone` to be sure",
  rounded_times: "The times look rounded, as by a spreadsheet. Use the original file",
  rounded_ids:
    "The order ids look rounded to 15 digits, as by a spreadsheet, which merges orders. Use the original file",
  rounded_price: "# price(s) rounded to nine decimals",
  rounded_size: "# size(s) rounded. Raise `columns.size_decimals`",
};

/** One sentence for each kind that occurred, ending with the kind's name. */
export function describeAnomalies(anomalies: Anomalies): string[] {
  return Object.entries(anomalies)
    .filter(([, count]) => count > 0)
    .map(([kind, count]) => {
      const meaning = (MEANINGS[kind] ?? "# odd record(s)")
        .replace("#", formatWhole(count))
        .replace("(s)", count === 1 ? "" : "s");
      return `${meaning} (${kind}).`;
    });
}

export function countAnomaly(anomalies: Anomalies, kind: string, count: number = 1): void {
  if (count > 0) anomalies[kind] = (anomalies[kind] ?? 0) + count;
}

export function mergeAnomalies(...parts: readonly Anomalies[]): Anomalies {
  const total: Anomalies = {};
  for (const [kind, count] of parts.flatMap((part) => Object.entries(part))) countAnomaly(total, kind, count);
  return total;
}
