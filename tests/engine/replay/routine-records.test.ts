import { describe, expect, it } from "vitest";
import { replay } from "../../../engine/replay/runtime/replay.js";
import { bookStreamOf } from "../../support/book-stream.js";
import { BOOK_FIELDS, damagedMarket, digestOf, EVENT_FIELDS, outcomeOf, probe } from "./damaged-market.js";

describe("the kernel's short cut for routine records", () => {
  // With a related book to keep in step, no record takes it.
  it.each(["event" as const, 250e6])("changes nothing on damaged data, with period %s", async (period) => {
    const columns = [
      await digestOf("events", "onEvent", [...EVENT_FIELDS, "it.sizeAhead"]),
      await digestOf("books", "onBook", BOOK_FIELDS),
      await digestOf("rows", "value", ["it.time", "it.bidOrderAge(0, 0)"]),
    ];
    const watcher = await probe("watcher", "return { value: () => 1 };", "", "other");
    const clock = { period, maxGapS: 5 };
    const records = damagedMarket(1, 30_000);
    const outcomeWith = (features: typeof columns) => {
      const stream = { ...bookStreamOf("test", records.slice()), related: () => undefined };
      return outcomeOf((consume) => replay(stream, { clock, columns: features }, consume));
    };

    const short = await outcomeWith(columns);
    const long = await outcomeWith([...columns, watcher]);
    expect(short.rows).toBeGreaterThan(2000);
    expect(Object.keys(short.summary.anomalies)).toEqual(
      expect.arrayContaining(["stale_order", "crossed_book", "time_backwards", "duplicate_add"]),
    );
    expect(short).toEqual({ ...long, columns: long.columns.slice(0, -1) });
  });
});
