import { readFileSync } from "node:fs";
import { describe, expect, it } from "vitest";
import { inspectFile } from "../../../engine/replay/inspect-file.js";
import { readBookNames, readTimeSpan } from "../../../engine/data/open-book.js";
import { touchstone } from "../../support/cli.js";
import { AAPL, ESH4, hasRealData, realData } from "../../support/prerequisites.js";
import { total } from "../replay/book/reference-book.js";
import { afterEach, lobsterRow, readAll, saved } from "./read.js";
import { csvOf, databentoRows } from "./writers.js";

const linesOf = (text: string) => text.trim().split(/\r?\n/);
const fileLines = (path: string) => linesOf(readFileSync(realData(path), "utf8"));
function tableOf([header, ...lines]: string[]) {
  const names = header.split(",");
  return lines.map((line) => Object.fromEntries(line.split(",").map((cell, at) => [names[at], cell])));
}

describe.runIf(hasRealData())("real files", () => {
  it.each([
    ["esh4-glbx-mdp3-20231225", "ESH4", 68_792, 11_217, [4810, 22, 22], [4810.25, 28, 18]],
    ["esh4-glbx-mdp3-20231224", "ESH4", 8725, 8725, [4799, 16, 4], [4799.5, 23, 4]],
    ["esm4-glbx-mdp3-20240508", "ESM4", 13_796, 13_598, [5214, 28, 22], [5214.25, 17, 11]],
  ])("%s ends on the known book", async (name, symbol, records, resting_orders, bid, ask) => {
    const report = await inspectFile(realData(`databento/${name}.mbo.dbn.zst`));
    expect(report).toMatchObject({ records, books: [{ symbol, records, resting_orders }] });
    const [book] = report.books;
    expect([book.best_bid, book.best_bid_size, book.best_bid_orders]).toEqual(bid);
    expect([book.best_ask, book.best_ask_size, book.best_ask_orders]).toEqual(ask);
  });

  it("ESH4 has the known trades and fills, and is crossed only in the pre-open", async () => {
    const { records } = await readAll(ESH4);
    const sizes = (action: string) => records.filter((one) => one.action === action).map((one) => one.size);
    expect([sizes("T").length, total(sizes("T")), total(sizes("F"))]).toEqual([2973, 9892, 10_201]);

    const { seen, anomalies } = await afterEach(ESH4, (book) => book.valid);
    const crossed = records.filter((record, at) => record.flags & 128 && !seen[at]);
    expect([crossed.length, anomalies]).toEqual([891, { crossed_book: 891 }]);
    expect(crossed.at(-1)!.time).toBeLessThan(BigInt(Date.parse("2023-12-25T23:00:01Z")) * 1_000_000n);
  });

  it("two ESH4 days in one file do not double the book, though neither snapshot has a clear", async () => {
    const days = [realData("databento/esh4-glbx-mdp3-20231224.mbo.dbn.zst"), ESH4].map((path) =>
      readAll(path),
    );
    const records = (await Promise.all(days)).flatMap((day) => day.records);
    const { book, anomalies } = await afterEach(saved(csvOf(databentoRows(records, "raw"))), () => 0);
    expect([book.restingOrders, anomalies]).toEqual([
      11_217,
      { crossed_book: 891, snapshot_without_clear: 1 },
    ]);
  });

  it("`book` matches all 3,928 rows of ARL's levels on price, size and count", async () => {
    const records = tableOf(fileLines("databento/arl-xnas-20250717.mbo.csv"));
    const { stdout } = await touchstone(["book", realData("databento/arl-xnas-20250717.mbo.csv")]);
    const books = tableOf(linesOf(stdout));
    expect(books).toHaveLength(records.length);

    const keyOf = (row: Record<string, string>) =>
      [row.sequence, row.action, row.order_id, +row.price, row.size].join();
    const fields = Object.keys(books[0]).slice(1);
    const levelsOf = (row: Record<string, string>) =>
      fields.map((field) => row[field] && Number(row[field])).join();
    let at = -1;
    const matched = tableOf(fileLines("databento/arl-xnas-20250717.levels.csv")).filter((expected) => {
      do at++;
      while (keyOf(records[at]) !== keyOf(expected));
      const executes = records[at].action === "T" && records[at + 1]?.action === "F";
      return levelsOf(books[executes ? at + 2 : at]) === levelsOf(expected);
    });
    expect([fields.length, matched.length]).toEqual([60, 3928]);
  });

  it("ARL's levels file, read as MBP-10, gives back its own levels", async () => {
    const path = "databento/arl-xnas-20250717.levels.csv";
    const { seen } = await afterEach(realData(path), ({ bids, asks }) => [
      bids.size(0),
      bids.count(3),
      asks.price(9) || 0,
    ]);
    expect(seen).toEqual(
      tableOf(fileLines(path)).map((row) => [+row.bid_sz_00, +row.bid_ct_03, +row.ask_px_09]),
    );
  });

  it("AAPL from an empty book matches 23,361 of its 23,440 best-quote states", async () => {
    const distinct = (states: string[]) => states.filter((state, at) => state !== states[at - 1]);
    const { seen, anomalies } = await afterEach(AAPL, lobsterRow(1));
    const ours = distinct(seen);
    const theirs = distinct(fileLines("lobster/AAPL_2012-06-21_34200000_57600000_orderbook_1.csv"));
    // The longest common subsequence, within a band that is wider than the two can drift apart.
    const BAND = 100;
    const longest = new Int32Array(ours.length + BAND + 2);
    ours.forEach((state, row) => {
      const from = Math.max(0, row - BAND);
      let diagonal = longest[from];
      for (let column = from; column <= row + BAND; column++) {
        const above = longest[column + 1];
        longest[column + 1] = state === theirs[column] ? diagonal + 1 : Math.max(above, longest[column]);
        diagonal = above;
      }
    });
    const matched = Math.max(...longest);
    expect([longest.indexOf(matched), matched]).toEqual([23_440, 23_361]);
    expect(anomalies.no_book_file).toBe(1);
  });

  it("MSFT matches all 50 levels of its orderbook file on every row", async () => {
    const name = "lobster/MSFT_2012-06-21_34200000_37800000";
    const { seen, anomalies } = await afterEach(realData(`${name}_message_50.csv`), lobsterRow(50));
    expect(seen).toEqual(fileLines(`${name}_orderbook_50.csv`));
    // No mismatch means that the messages alone moved every level in view.
    expect(anomalies).toEqual({});
  });

  it.each(["dbn", "dbz", "v1.dbn.zst", "v2.dbn.zst", "v3.dbn", "v3.dbn.zst"])(
    "test_data.mbo.%s holds the two known cancels",
    async (ending) => {
      const path = realData(`dbn-format/test_data.mbo.${ending}`);
      const cancel = { action: "C", side: "A", size: 1 };
      expect((await readAll(path)).records).toMatchObject([
        { ...cancel, id: 647784973705n, price: 3722_750000000n, time: 1609160400000704060n },
        { ...cancel, id: 647784973631n, price: 3723_000000000n, time: 1609160400000711344n },
      ]);
      expect((await inspectFile(path)).books).toMatchObject([
        { symbol: "ESH1", instrument_id: 5482, publisher_id: 1 },
      ]);
      expect(await readTimeSpan(path)).toEqual({ first: 1609160400000704060n, last: 1609160400000711344n });
      expect(await readBookNames(path)).toEqual(["ESH1"]);
    },
  );

  it.each(["definition", "ohlcv-1s", "trades"])("the schema %s is refused by name", async (schema) => {
    await expect(inspectFile(realData(`dbn-format/test_data.${schema}.v3.dbn.zst`))).rejects.toThrow(
      `schema ${schema},`,
    );
  });

  it("the ITCH stream with zeroed prefixes ends as a separate parser found", async () => {
    const { records, books, anomalies } = await inspectFile(realData("itch/ex20101224.TEST_ITCH_50"));
    expect(books.map((book) => book.symbol).sort()).toEqual(["ALC", "BOB", "CHAR"]);
    expect([records, total(books.map((book) => book.resting_orders)), anomalies.unknown_cancel]).toEqual([
      12_012, 3204, 117,
    ]);
  });
});
