import fc from "fast-check";
import { describe, expect, it } from "vitest";
import type { BookSide } from "../../../../engine/replay/book/book-side.js";
import { openKernel } from "../../../../engine/replay/book/load-kernel.js";
import { OrderBook } from "../../../../engine/replay/book/order-book.js";
import { ADD, BID, CANCEL, F_MBP, F_TOB, ORDER_ID } from "../../../../engine/data/records/record.js";
import { RecordBuilder } from "../../../../engine/data/records/record-builder.js";
import { mboRecord } from "../../data/dbn-writer.js";
import { type PlainRecord, ReferenceBook, total } from "./reference-book.js";

const wordsOf = (record: PlainRecord) => new Int32Array(new Uint8Array(mboRecord(record)).buffer);

/** Lines such as "A B 100 5 #1": action, side, price, size, order id, then any flags. */
function bookAfter(...lines: string[]) {
  const book = new OrderBook(openKernel());
  for (const line of lines) {
    const [action, side, price = "-", size = "0", id = "#0", flags = "128"] = line.split(" ");
    const units = price === "-" ? null : BigInt(Math.round(Number(price) * 1e9));
    const record = {
      time: 0n,
      action,
      side,
      price: units,
      size: +size,
      id: BigInt(id.slice(1)),
      flags: +flags,
    };
    book.apply(wordsOf(record), 0, 0);
  }
  return book;
}

const range = (length: number) => [...Array(length).keys()];
const queueOf = (side: BookSide, level = 0) =>
  range(side.count(level)).map((at) => side.orderSize(level, at));
const levelsOf = (side: BookSide) => range(side.levels).map((level) => [side.price(level), side.size(level)]);
const TWO_BIDS = ["A B 100 5 #1", "A B 100 7 #2"];

describe("a queue", () => {
  it.each([
    ["keeps an order's place after a partial cancel", "C B 100 2 #1", [3, 7]],
    ["keeps an order's place when its size shrinks", "M B 100 4 #1", [4, 7]],
    ["keeps an order's place when a modify changes nothing", "M B 100 5 #1", [5, 7]],
    ["sends an order to the back when its size grows", "M B 100 6 #1", [7, 6]],
    ["drops an order that is cancelled in full", "C B 100 5 #1", [7]],
    ["is untouched by a fill", "F B 100 5 #1", [5, 7]],
    ["is untouched by a trade", "T A 100 5 #1", [5, 7]],
    ["is untouched by action N", "N N - 0 #1", [5, 7]],
  ])("%s", (_, line, queue) => {
    const book = bookAfter(...TWO_BIDS, line);
    expect(queueOf(book.bids)).toEqual(queue);
    expect(book.anomalies()).toEqual({});
  });

  it("sends a repriced order to the back of its new level", () => {
    expect(queueOf(bookAfter("A B 99 1 #3", ...TWO_BIDS, "M B 100 1 #3").bids)).toEqual([5, 7, 1]);
  });

  it("tells apart ids that differ only beyond 53 bits", () => {
    const book = bookAfter(
      "A B 1 5 #18446744073709551614",
      "A B 1 7 #18446744073709551613",
      "C B 1 7 #18446744073709551613",
    );
    expect(queueOf(book.bids)).toEqual([5]);
  });
});

describe("an odd record", () => {
  it.each([
    ["unknown_cancel", "C B 100 5 #9", [5, 7]],
    ["unknown_modify", "M B 100 3 #9", [5, 7, 3]],
    ["duplicate_add", "A B 100 3 #1", [7, 3]],
    ["over_cancel", "C B 100 9 #1", [7]],
    ["side_change", "M A 101 5 #1", [7]],
    ["undefined_price", "A B - 3 #9", [5, 7]],
    ["missing_side", "A N 100 3 #9", [5, 7]],
    ["missing_size", "A B 100 4294967295 #9", [5, 7]],
    ["unknown_action", "Z B 100 3 #1", [5, 7]],
    ["maybe_bad_book", "N N - 0 #0 132", [5, 7]],
    ["crossed_book", "A A 99 1 #9", [5, 7]],
    ["snapshot_without_clear", "A B 100 3 #9 40", [3]],
  ])("is counted as %s", (kind, line, queue) => {
    const book = bookAfter(...TWO_BIDS, line);
    expect(book.anomalies()).toEqual({ [kind]: 1 });
    expect(queueOf(book.bids)).toEqual(queue);
  });
});

describe("a book", () => {
  it("is replaced by a snapshot that has its clear and closing flag", () => {
    const book = bookAfter(...TWO_BIDS, "R N - 0 #0 40", "A B 98 1 #1 40", "A A 99 2 #5 168");
    expect([levelsOf(book.bids), levelsOf(book.asks), book.anomalies()]).toEqual([[[98, 1]], [[99, 2]], {}]);
  });

  it("orders zero and negative prices", () => {
    const book = bookAfter("A B -0.5 1 #1", "A B -1.25 2 #2", "A A 0.25 4 #4", "A A 0 3 #3");
    expect([levelsOf(book.bids), levelsOf(book.asks)].flat(2)).toEqual([-0.5, 1, -1.25, 2, 0, 3, 0.25, 4]);
    expect(book.valid).toBe(true);
  });

  it("is invalid while it is one-sided, locked or crossed", () => {
    expect(
      [[], ["A A 100 1 #3"], ["A A 99 1 #3"]].map((ask) => bookAfter(...TWO_BIDS, ...ask).valid),
    ).not.toContain(true);
  });

  it("lets a top-of-book quote replace its side, and one with no price empty it", () => {
    const quotes = [`A B 100 5 #0 ${F_TOB}`, `A A 101 2 #0 ${F_TOB}`, `A B 99 3 #0 ${F_TOB}`];
    const book = bookAfter(...quotes, `A A - 0 #0 ${F_TOB}`);
    expect([levelsOf(book.bids), levelsOf(book.asks), book.restingOrders]).toEqual([[[99, 3]], [], 0]);
  });

  it("keys aggregated levels by side and price", () => {
    const book = bookAfter(
      ...["A B 100 5", "A B 99 2", "M B 100 8", "C B 99 2"].map((line) => `${line} #0 ${F_MBP}`),
    );
    expect(levelsOf(book.bids)).toEqual([[100, 8]]);
  });

  it("grows to 200,000 orders on 20,000 levels, and empties again", () => {
    const book = new OrderBook(openKernel());
    for (const [action, orders, levels] of [
      [ADD, 200_000, 20_000],
      [CANCEL, 0, 0],
    ]) {
      const builder = new RecordBuilder();
      for (let id = 0; id < 200_000; id++)
        builder.add({ time: 0n, action, side: BID, price: id % 20_000, size: 1, orderId: id });
      const chunk = builder.take();
      for (let at = 0; at < chunk.length; at += 14) book.apply(chunk, at, 0);
      expect([book.restingOrders, book.bids.levels, book.anomalies()]).toEqual([orders, levels, {}]);
    }
  });

  it("refuses the order after its 8 millionth", () => {
    const book = new OrderBook(openKernel());
    const record = new RecordBuilder().add({ time: 0n, action: ADD, side: BID, price: 1, size: 1 }).take();
    expect(() => {
      for (; record[ORDER_ID] < 9e6; record[ORDER_ID]++) book.apply(record, 0, 0);
    }).toThrow(/8,000,000 orders.*limit/);
    expect(book.restingOrders).toBe(8e6);
  });

  it("keeps fractional sizes exact through many changes", () => {
    const builder = new RecordBuilder(1e8);
    builder.add({ time: 0n, action: ADD, side: BID, price: 1, size: 1.1, orderId: 1 });
    for (let step = 0; step < 10; step++)
      builder.add({ time: 0n, action: CANCEL, side: BID, size: 0.1, orderId: 1 });
    const [book, chunk] = [new OrderBook(openKernel(), 1e8), builder.take()];
    for (let at = 0; at < chunk.length; at += 14) book.apply(chunk, at, 0);
    expect(book.bids.size(0)).toBe(0.1);
  });

  it.each([
    { prices: 4, ids: 12, records: 80, runs: 300 },
    { prices: 60, ids: 400, records: 700, runs: 8 },
  ])(
    "matches the reference book after each of any records over $prices prices",
    ({ prices, ids, records, runs }) => {
      const record = fc.record({
        time: fc.constant(0n),
        action: fc.constantFrom(..."AAAAAAAACCCCMMMMTFN"),
        side: fc.constantFrom("A", "B"),
        price: fc.option(
          fc.integer({ min: -prices / 2, max: prices / 2 }).map((tick) => BigInt(tick) << 31n),
          { freq: 40 },
        ),
        size: fc.oneof(
          { weight: 9, arbitrary: fc.integer({ min: 1, max: 6 }) },
          { weight: 1, arbitrary: fc.constant(4e9) },
        ),
        // Ids that share a low or a high word collide in a careless hash.
        id: fc.nat(ids).map((n) => (BigInt(n % 3) << 62n) | (BigInt(n % 7) << 32n) | BigInt(n >> 2)),
        flags: fc.constantFrom(0, 128, 130),
      });
      const restart = fc
        .tuple(record, fc.constantFrom("R", "A"))
        .map(([one, action]) => ({ ...one, action, flags: 40 }));
      const step = fc.oneof({ weight: ids * 3, arbitrary: record }, { weight: 1, arbitrary: restart });

      const property = fc.property(fc.array(step, { maxLength: records, size: "max" }), (steps) => {
        const [book, reference] = [new OrderBook(openKernel()), new ReferenceBook()];
        for (const one of steps) {
          book.apply(wordsOf(one), 0, 0);
          reference.apply(one);
          const found = [book.bids, book.asks].map((side) =>
            levelsOf(side).map((level, at) => [...level, queueOf(side, at)]),
          );
          const expected = [reference.levels("B"), reference.levels("A")].map((levels) =>
            levels.map(({ price, queue }) => [Number(price) / 1e9, total(queue), queue]),
          );
          expect(JSON.stringify([book.restingOrders, found])).toBe(
            JSON.stringify([reference.orders.length, expected]),
          );
        }
      });
      fc.assert(property, { numRuns: runs });
    },
  );
});
