import { formatWhole } from "../../text/numbers.js";
import { BOOK_MEANINGS } from "./book-anomalies.js";
import type { Anomalies } from "./book-stream.js";
import { FEED_MEANINGS } from "./feed-anomalies.js";
import type { Reading } from "./record-source.js";

/** What each kind means. `#` stands for the count, and `(s)` for a plural ending. */
const MEANINGS: Readonly<Record<string, string>> = {
  ...BOOK_MEANINGS,
  ...FEED_MEANINGS,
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
  trading_halt: "# trading halt(s). No row falls in one, and no target spans one",
  future_time:
    "# record(s) stamped far ahead of those around. Unless reading is strict, each took the next record's time",
  bad_ts_recv:
    "# record(s) whose ts_recv the vendor flags as unreliable. Short horizons may be mistimed there",
  local_ts_recv:
    "# record(s) whose ts_recv has no zone and is whole hours from ts_event, so it was saved in local time. Unless reading is strict, it was moved to UTC",
  lone_trade:
    "# trade(s) that no record of the same event follows. Unless reading is strict, features saw each at its own time",
  repeated_trade:
    "# trade(s) exactly like the one before, and kept, since no trade id proves a repeat. If a mapped file has one, set `columns.trade_id`",
  duplicate_trade: "# trade(s) with the id of an earlier one. Unless reading is strict, they were dropped",
  late_add:
    "# add(s) or change(s) that came after the order's own delete. Unless reading is strict, they were dropped",
  repeated_snapshot:
    "# snapshot(s) straight after another. Unless reading is strict, each replaced the one before",
  unopened_modify: "# change(s) of orders that never rested, ignored as `columns.unknown_modify` asks",
  incomplete_level: "# level(s) with only a price or only a size, left out of the book",
  shared_records: "# record(s) that the previous file also holds, counted once",
  unknown_message: "# message(s) of an unknown type, skipped",
  time_without_zone:
    "# time(s) with no zone, read in the experiment's timezone (UTC by default). Set `columns.timezone` to be sure",
  rounded_times: "The times look rounded, as by a spreadsheet. Use the original file",
  rounded_ids:
    "The order ids look rounded to 15 digits, as by a spreadsheet, which merges orders. Use the original file",
  rounded_price: "# price(s) rounded to nine decimals",
  rounded_size: "# size(s) rounded. For a table of orders, set `columns.size_decimals` to 9 or more",
};

/** One sentence for each kind that occurred, ending with the kind's name and any place of its first. */
export function describeAnomalies(
  anomalies: Anomalies,
  places: Readonly<Partial<Record<string, string>>> = {},
): string[] {
  return Object.entries(anomalies)
    .filter(([, count]) => count > 0)
    .map(([kind, count]) => {
      const meaning = (MEANINGS[kind] ?? "# odd record(s)")
        .replace("#", formatWhole(count))
        .replaceAll("(s)", count === 1 ? "" : "s");
      const place = places[kind] === undefined ? "" : `, ${count === 1 ? "at" : "first at"} ${places[kind]}`;
      return `${meaning} (${kind}${place}).`;
    });
}

export function countAnomaly(anomalies: Anomalies, kind: string, count: number = 1): void {
  if (count > 0) anomalies[kind] = (anomalies[kind] ?? 0) + count;
}

/** Counts one, and keeps the place of the first of its kind. */
export function noteAnomaly(reading: Reading, kind: string, placeOf: () => string): void {
  countAnomaly(reading.anomalies, kind);
  (reading.places ??= {})[kind] ??= placeOf();
}

export function mergeAnomalies(...parts: readonly Anomalies[]): Anomalies {
  const total: Anomalies = {};
  for (const [kind, count] of parts.flatMap((part) => Object.entries(part))) countAnomaly(total, kind, count);
  return total;
}
