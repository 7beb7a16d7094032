import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { afterEach, brief, readAll, refusal, saved } from "../read.js";
import { binanceMessages, capture, levelMarket, lines, type Pair, START_MS } from "./level-market.js";
import { ladder } from "./listed.js";

const levels = (text: string) =>
  text
    .split(" ")
    .filter(Boolean)
    .map((level) => level.split("×"));
const snapshot = (lastUpdateId: number, bids: string, asks: string) => ({
  ...{ lastUpdateId, bids: levels(bids), asks: levels(asks) },
});
const update = (ids: { U: number; u: number; pu?: number }, bids: string, asks = "") => ({
  ...{ e: "depthUpdate", E: START_MS + ids.u, s: "X", ...ids, b: levels(bids), a: levels(asks) },
});
const quote = (u: number, [b, B]: string[], [a, A]: string[]) => ({ u, s: "X", b, B, a, A });
const trade = (t: number, more = {}) => ({
  e: "trade",
  E: START_MS,
  s: "X",
  t,
  p: "11",
  q: "2",
  m: false,
  ...more,
});
const stamped = (messages: object[]) =>
  lines(messages.map((one, at) => `${START_MS + at} ${JSON.stringify(one)}`));

async function booksOf(content: string) {
  const { seen, anomalies } = await afterEach(saved(content), ladder);
  return { books: seen, anomalies };
}

describe("Binance's messages", () => {
  it("join a late snapshot to the updates that passed it, and drop those that it holds", async () => {
    const early = [
      update({ U: 1, u: 4 }, "9×7"),
      update({ U: 5, u: 8 }, "10×2"),
      update({ U: 9, u: 9 }, "", "12×3"),
    ];
    expect(await booksOf(stamped([...early, snapshot(6, "10×1", "11×1")]))).toEqual({
      books: [" | ", " | ", " | ", "10×2 | 11×1 12×3"],
      anomalies: {},
    });
  });

  it.each([
    [
      "spot",
      [
        { U: 6, u: 7 },
        { U: 9, u: 9 },
        { U: 10, u: 12 },
      ],
    ],
    [
      "futures",
      [
        { pu: 2, U: 4, u: 7 },
        { pu: 8, U: 9, u: 9 },
        { pu: 9, U: 12, u: 12 },
      ],
    ],
  ])("void a %s book from a gap until the next snapshot", async (_, ids) => {
    const updates = ids.map((each) => update(each, `10×${each.u}`));
    expect(
      await booksOf(stamped([snapshot(5, "10×1", "11×1"), ...updates, snapshot(9, "10×9", "11×4")])),
    ).toEqual({
      books: ["10×1 | 11×1", "10×7 | 11×1", " | ", " | ", "10×12 | 11×4"],
      anomalies: { sequence_gap: 1 },
    });
  });

  it("refuse a snapshot that the updates have left behind, whichever comes first", async () => {
    const pair = [snapshot(5, "10×1", "11×1"), update({ U: 8, u: 9 }, "10×2")];
    for (const messages of [pair, pair.toReversed()]) {
      const { books, anomalies } = await booksOf(stamped(messages));
      expect([books[1], anomalies]).toEqual([" | ", { stale_snapshot: 1, no_snapshot: 1 }]);
    }
  });

  it("take a new snapshot in their stride, and skip a repeated update", async () => {
    const [first, second] = [update({ U: 6, u: 6 }, "10×2"), update({ U: 7, u: 9 }, "9×5")];
    const content = stamped([snapshot(5, "10×1", "11×1"), first, first, snapshot(8, "10×3", "12×1"), second]);
    const { books, anomalies } = await booksOf(content);
    expect([books.at(-1), anomalies]).toEqual(["10×3 9×5 | 12×1", { repeated_update: 1 }]);
    expect((await readAll(saved(content))).records.filter(({ action }) => action === "R")).toHaveLength(1);
  });

  it("show the best quote at once, and end on the depth stream's book, however late that runs", async () => {
    const property = fc.asyncProperty(fc.nat(1000), fc.nat(6), async (seed, lag) => {
      const steps = levelMarket(60, seed).filter((step) => "book" in step);
      const [opening, ...updates] = binanceMessages(steps, "spot", { bare: true });
      const sent = steps
        .slice(1)
        .flatMap(({ book }, at) => [
          { book, message: { ...quote(1002 + 2 * at, book.bids[0], book.asks[0]), s: "BTCUSDT" } },
          ...(at >= lag ? [{ book, message: updates[at - lag] }] : []),
        ]);
      const messages = [
        opening,
        ...sent.map(({ message }) => message),
        ...updates.slice(updates.length - lag),
      ];
      const { books } = await booksOf(stamped(messages));
      const text = (pairs: Pair[]) => pairs.map((pair) => pair.map(Number).join("×")).join(" ");
      const tops = books.map((book) => book.split(" | ").map((side) => side.split(" ")[0]));
      expect(tops.slice(1, sent.length + 1)).toEqual(
        sent.map(({ book }) => [text([book.bids[0]]), text([book.asks[0]])]),
      );
      const { bids, asks } = steps.at(-1)!.book;
      expect(books.at(-1)).toBe(`${text(bids)} | ${text(asks)}`);
    });
    await fc.assert(property, { seed: 4, numRuns: 30 });
  });

  it("give a top of book from quotes alone, and a few levels from a partial stream", async () => {
    const quotes = [quote(1, ["10", "1"], ["11", "2"]), quote(2, ["9", "3"], ["11", "2"])];
    expect((await booksOf(stamped(quotes))).books).toEqual(["10×1 | 11×2", "9×3 | 11×2"]);
    const partial = [snapshot(1, "10×1 9×1", "11×1"), snapshot(7, "9×2 8×1", "11×1")];
    const { books } = await booksOf(stamped(partial.map((data) => ({ stream: "x@depth5@100ms", data }))));
    expect(books).toEqual(["10×1 9×1 | 11×1", "9×2 8×1 | 11×1"]);
  });

  it("count a trade once, and leave out one that was not made in the book", async () => {
    const others = [trade(1), trade(0, { e: "aggTrade", a: 7 }), trade(2, { X: "INSURANCE_FUND" })];
    const { records, anomalies } = await readAll(
      saved(stamped([trade(1), ...others, trade(3, { m: true })])),
    );
    expect(brief(records.filter(({ action }) => action === "T"))).toEqual(["T B 11 2", "T A 11 2"]);
    expect(anomalies).toEqual({ duplicate_trade: 1, off_book_trade: 1 });
  });

  it("time a spot snapshot by the next message where no line has a time, and say so", async () => {
    const steps = levelMarket(2).filter((step) => "book" in step);
    const { records, anomalies } = await readAll(
      saved(capture(steps, binanceMessages(steps, "spot"), () => "")),
    );
    expect([records[0].time, anomalies]).toEqual([BigInt(steps[1].ms) * 1_000_000n, { no_arrival_time: 2 }]);
  });

  it("forgive a cut last line, and no other", async () => {
    const whole = stamped([snapshot(5, "10×1", "11×1"), update({ U: 6, u: 6 }, "10×2")]);
    expect(await booksOf(whole.slice(0, -9))).toEqual({
      books: ["10×1 | 11×1"],
      anomalies: { cut_last_line: 1 },
    });
    expect(await refusal(whole.replace("]]}", ""))).toMatch(/^, line 1: not a whole JSON message/);
    expect(await refusal(whole.replace('"2"', '"-2"'))).toMatch(/^, line 2: "-2" is not a size/);
  });
});

describe("Bybit's messages", () => {
  const message = (type: string, u: number, bids: string, depth = 500) => ({
    ...{ topic: `orderbook.${depth}.X`, type, ts: START_MS + u },
    data: { s: "X", b: levels(bids), a: levels(type === "snapshot" ? "11×1" : ""), u },
  });

  it("void the book at a gap, start again when the service does, and use only the deepest topic", async () => {
    const { books, anomalies } = await booksOf(
      stamped([
        ...[
          message("snapshot", 7, "10×1 9×1"),
          message("snapshot", 90, "10×8", 1),
          message("delta", 8, "9×0"),
        ],
        ...[message("delta", 10, "8×1"), message("snapshot", 1, "7×1"), message("delta", 2, "8×2")],
      ]),
    );
    expect(books).toEqual([
      "10×1 9×1 | 11×1",
      "10×1 9×1 | 11×1",
      "10×1 | 11×1",
      " | ",
      "7×1 | 11×1",
      "8×2 7×1 | 11×1",
    ]);
    expect(anomalies).toEqual({ sequence_gap: 1, coarser_schema: 1 });
  });
});

describe("Tardis's updates", () => {
  const file = (...rows: string[]) =>
    lines([
      "exchange,symbol,timestamp,local_timestamp,is_snapshot,side,price,amount",
      ...rows.map((row) => row.replace(/^\d/, (at) => `v,X,,${START_MS}00${at}`)),
    ]);
  const lastBook = async (...rows: string[]) => (await booksOf(file(...rows))).books.at(-1);
  const opening = ["1,true,bid,10,1", "1,true,ask,11,1"];

  it("skip what comes before the first snapshot, and discard the book at a later one", async () => {
    expect(await booksOf(file("0,false,bid,9,5", ...opening))).toEqual({
      books: [" | ", "10×1 | 11×1"],
      anomalies: {},
    });
    expect(await lastBook(...opening, "2,false,bid,9,5", "3,true,bid,8,1", "3,true,ask,9,1")).toBe(
      "8×1 | 9×1",
    );
  });

  it("tell a second snapshot from the rest of the first", async () => {
    expect(await lastBook(...opening, "2,true,bid,8,1", "2,true,ask,9,1")).toBe("8×1 | 9×1");
    expect(await lastBook(...opening, "2,true,bid,8,1", "2,true,ask,13,1")).toBe("10×1 8×1 | 11×1 13×1");
  });

  it("make one event of the rows that share a local time", async () => {
    const { records } = await readAll(
      saved(file(...opening, "2,false,bid,12,1", "2,false,ask,11,0", "3,false,ask,13,1")),
    );
    expect(records.slice(-3).map(({ flags }) => flags)).toEqual([0, 128, 128]);
  });

  it("say so where no snapshot ever comes", async () => {
    expect((await booksOf(file("0,false,bid,9,5", "1,false,ask,10,5"))).anomalies).toEqual({
      no_snapshot: 2,
    });
  });
});
