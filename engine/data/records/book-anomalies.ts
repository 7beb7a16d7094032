/** What the book and the replay count, written as in `anomalies.ts`. */
export const BOOK_MEANINGS: Readonly<Record<string, string>> = {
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
    "# complete event(s) left the book crossed or locked. No rows are taken there. That is normal in an auction or before an open, and damage at other times",
  stale_order:
    "# order(s) dropped because trading or the other side passed through them, as after a lost delete. `strict` keeps them",
  stale_order_restored:
    "# order(s) dropped as stale and put back, because later records showed them to be alive",
  time_backwards: "# record(s) with a time before the previous one's, taken as having that previous time",
  incomplete_last_event: "The file ends inside an event (no closing F_LAST), which no row sees",
};
