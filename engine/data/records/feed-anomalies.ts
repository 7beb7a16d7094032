/** What can be odd in exchanges' own messages and in files of trades, worded as in `anomalies.ts`. */
export const FEED_MEANINGS: Readonly<Record<string, string>> = {
  sequence_gap: "# gap(s) in the update ids. After each there is no book until the next snapshot",
  no_snapshot:
    "# level update(s) could not be used, since no snapshot of the book came before them. Add the file that holds it",
  stale_snapshot:
    "# snapshot(s) older than the first update that followed, which therefore could not be joined",
  repeated_update: "# update(s) with an id that had already been applied, skipped",
  no_arrival_time:
    "# message(s) with no arrival time, timed by the exchange's clock instead. That is earlier than anyone could have seen them",
  untimed_message: "# message(s) with no time at all, which took that of a neighbouring message",
  cut_last_line: "The last line or block is cut short, as when a capture is stopped, and was left out",
  off_book_trade: "# trade(s) made outside the book, such as an insurance fund's, left out",
  inferred_trade_side: "# trade(s) came with no side, which was inferred from the book and the trade before",
  trade_without_book:
    "# trade(s) in a file of trades fit no book, by their time or their symbol, and were left out",
  size_units_differ:
    "The book's sizes and the trades' differ over 100,000-fold, so they cannot be in one unit, and features that compare them are wrong. " +
    "Say what 1 stands for in the file with the larger numbers: `columns.size_unit` or `columns.trades.size_unit`, such as 1e-8 for satoshi",
  late_record: "# record(s) came after a row that should have seen them, and were dated just after that row",
  feed_interrupted: "# interruption(s) of the live feed. After each there is no book until it is whole again",
};
