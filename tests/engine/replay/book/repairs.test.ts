import { readFileSync } from "node:fs";
import { gunzipSync } from "node:zlib";
import { describe, expect, it } from "vitest";
import { openBook } from "../../../../engine/data/open-book.js";
import { columnMappingSchema } from "../../../../engine/data/records/column-mapping-schema.js";
import { unsignedAt } from "../../../../engine/data/records/int64.js";
import * as R from "../../../../engine/data/records/record.js";
import { openKernel } from "../../../../engine/replay/book/load-kernel.js";
import { OrderBook } from "../../../../engine/replay/book/order-book.js";
import { bookStreamOf } from "../../../support/book-stream.js";
import { ESH4, hasRealData, realData } from "../../../support/prerequisites.js";
import { streamRows } from "../../../support/stream-rows.js";
import { at, quote, rowsOf } from "../../rows/scripted-rows.js";

const { ASK, BID } = R;
const cancel = (seconds: number, side: number, price: number, id: number) =>
  quote(seconds, side, price, id, { action: R.CANCEL });
const trade = (seconds: number, aggressor: number, price: number) =>
  quote(seconds, aggressor, price, 0, { action: R.TRADE });
const idle = (seconds: number) => ({ time: at(seconds), action: R.NONE });
/** Order 1 is the one whose delete gets lost. */
const BOOK = [quote(0, BID, 100, 1), quote(0, BID, 97, 2), quote(0, ASK, 101, 3), quote(0, ASK, 103, 4)];
const midsOf = ({ rows }: { rows: number[][] }) => Object.fromEntries(rows.map(([time, mid]) => [time, mid]));

describe("an order whose delete was lost", () => {
  it("is dropped a second after the other side passes through it", async () => {
    const result = await rowsOf([...BOOK, quote(10, ASK, 99, 5), idle(40)]);
    expect(midsOf(result)).toMatchObject({ 9: 100.5, 11: 98, 40: 98 });
    expect(result.rows).toHaveLength(40);
    expect(result.summary.anomalies).toEqual({ crossed_book: 1, stale_order: 1 });
  });

  it("is dropped when a trade passes through it", async () => {
    const result = await rowsOf([...BOOK, trade(10, ASK, 97), idle(40)]);
    expect(midsOf(result)).toMatchObject({ 9: 100.5, 11: 99 });
    expect(result.summary.anomalies).toEqual({ stale_order: 1 });
  });

  it("is dropped, however many there are, when trading goes on in the cross", async () => {
    const many = [5, 6, 7, 8, 9].map((id) => quote(0, BID, 100, id));
    const result = await rowsOf([
      ...BOOK,
      ...many,
      quote(10, ASK, 99, 10),
      trade(20, BID, 99),
      trade(22, BID, 99),
      idle(30),
    ]);
    expect(midsOf(result)).toMatchObject({ 9: 100.5, 23: 98 });
    expect(result.summary.anomalies.stale_order).toBe(6);
  });

  it("is dropped when trades with no side keep coming in the cross", async () => {
    const many = [5, 6, 7, 8, 9].map((id) => quote(0, BID, 100, id));
    const prints = [20, 40, 60, 80, 100].map((seconds) => trade(seconds, R.NO_SIDE, 99));
    const result = await rowsOf([...BOOK, ...many, quote(10, ASK, 99, 10), ...prints, idle(110)]);
    expect([midsOf(result)[99], midsOf(result)[101]]).toEqual([undefined, 98]);
  });

  it("stays under `strict`, and the lost time is put down to the cross", async () => {
    const { rows, summary } = await rowsOf([...BOOK, quote(10, ASK, 99, 5), idle(40)], {
      read: { strict: true },
    });
    expect([rows.length, summary.anomalies]).toEqual([10, { crossed_book: 2 }]);
    expect(summary.health).toEqual([
      { date: "2023-11-15", seconds: 40, usable_s: 10, lost_s: { crossed: 30 } },
    ]);
  });

  it("is put back if a later record shows it alive", async () => {
    const resize = quote(21, BID, 100, 1, { action: R.MODIFY });
    const result = await rowsOf([...BOOK, quote(10, ASK, 99, 5), cancel(20, ASK, 99, 5), resize, idle(30)]);
    expect(midsOf(result)[30]).toBe(100.5);
    expect(result.summary.anomalies).toEqual({ crossed_book: 1, stale_order: 1, stale_order_restored: 1 });
  });
});

describe("a book that is not damaged", () => {
  const auction = (from: number) => [
    ...[
      quote(from, ASK, 100, 5),
      quote(from + 20, BID, 102, 6),
      quote(from + 40, ASK, 99, 7),
      idle(from + 200),
    ],
    ...[trade(from + 300, BID, 100), cancel(from + 300, BID, 102, 6), cancel(from + 300, ASK, 99, 7)],
    ...[trade(from + 300, BID, 100), cancel(from + 300, BID, 100, 1), cancel(from + 300, ASK, 100, 5)],
    idle(from + 310),
  ];

  it.each([
    ["a pre-open after a silence", [...BOOK, ...auction(1000)], 1000],
    ["a closing auction straight after trading", [...BOOK, trade(9.5, BID, 101), ...auction(10)], 10],
    [
      "an auction after a halt",
      [...BOOK, { time: at(5), action: R.HALT }, { time: at(8), action: R.RESUME }, ...auction(10)],
      10,
    ],
  ])("keeps the cross of %s", async (_, records, from) => {
    const { rows, summary } = await rowsOf(records);
    expect(rows.filter(([time]) => time >= from && time < from + 300)).toEqual([]);
    expect([rows.at(-1), Object.keys(summary.anomalies)]).toEqual([[from + 310, 99], ["crossed_book"]]);
  });

  it("keeps the orders that a feed shows being taken a moment later", async () => {
    const taken = [
      quote(10, ASK, 99, 5),
      cancel(10.2, ASK, 99, 5),
      trade(20, ASK, 97),
      cancel(20.2, BID, 100, 1),
    ];
    expect((await rowsOf([...BOOK, ...taken, idle(30)])).summary.anomalies).toEqual({ crossed_book: 1 });
  });

  it("keeps a side that one stray print lies beyond", async () => {
    expect((await rowsOf([...BOOK, trade(10, BID, 150), idle(30)])).summary.anomalies).toEqual({});
  });

  it("keeps an order that is replaced under its own id", async () => {
    const result = await rowsOf([...BOOK, cancel(5, BID, 100.5, 9), quote(5, BID, 100.5, 9)]);
    expect(midsOf(result)[5]).toBe(100.75);
  });
});

it("drops an add that follows its own cancel", async () => {
  const result = await rowsOf([...BOOK, cancel(5, BID, 100.5, 9), quote(5.1, BID, 100.5, 9), idle(9)]);
  expect([midsOf(result)[9], result.summary.anomalies]).toEqual([100.5, { unknown_cancel: 1, late_add: 1 }]);
});

it("replaces a closed snapshot with the next, a second later", async () => {
  const snapshot = (seconds: number) => [
    quote(seconds, BID, 100 - seconds, 10 + seconds, { flags: R.F_SNAPSHOT }),
    quote(seconds, ASK, 102 - seconds, 20 + seconds, { flags: R.F_SNAPSHOT | R.F_LAST }),
  ];
  expect(midsOf(await rowsOf([0, 1, 2].flatMap(snapshot)))).toEqual({ 0: 101, 1: 100, 2: 99 });
});

describe.runIf(hasRealData())("on real data", () => {
  it("gives 99% of the best prices in Bitstamp's own snapshots", async () => {
    const columns = columnMappingSchema.parse({
      ...{ time: "timestamp", side: "direction", size: "volume", order_id: "id" },
      actions: { add: "created", modify: "changed", delete: "deleted" },
    });
    const snapshots = gunzipSync(readFileSync(realData("bitstamp/btcusd-2015-05-01.snapshots.csv.gz")))
      .toString()
      .trim()
      .split("\n")
      .slice(1)
      .map((line) => line.split(",", 4).map(Number));
    const stream = await openBook(realData("bitstamp/btcusd-2015-05-01.orders.csv.gz"), { columns });
    const book = new OrderBook(openKernel(), stream.sizeScale);
    let [next, matched] = [0, 0];
    for await (const chunk of stream.chunks) {
      for (let record = 0; record < chunk.length; record += R.RECORD_WORDS) {
        const ms = Number(unsignedAt(chunk, record + R.TS_RECV) / 1_000_000n);
        for (; next < snapshots.length && snapshots[next][0] < ms; next++) {
          if (book.bids.price(0) === snapshots[next][1] && book.asks.price(0) === snapshots[next][3])
            matched++;
        }
        book.apply(chunk, record, 0);
      }
    }
    expect(matched / snapshots.length).toBeGreaterThanOrEqual(0.99);
  });

  it("keeps 99% of ESH4's mids right when one cancel in 500 is lost", async () => {
    const chunks = [];
    for await (const chunk of (await openBook(ESH4)).chunks) chunks.push([...chunk]);
    const whole = Int32Array.from(chunks.flat());
    const mids = async (records: Int32Array, period: number | "event") => {
      const byTime = new Map<number, number>();
      const request = {
        clock: { period, maxGapS: 600 },
        columns: [],
        horizonsS: [],
        targetUnit: "bps" as const,
      };
      await streamRows(bookStreamOf("ESH4", records), request, ({ times, mid }) => {
        times.forEach((time, row) => void (time >= 23 * 3600e9 && byTime.set(time, mid[row])));
      });
      return byTime;
    };
    for (const period of [1e9, "event"] as const) {
      const right = await mids(whole, period);
      const shares = [];
      for (let offset = 49; offset < 500; offset += 125) {
        const damaged = whole.slice();
        for (let codes = R.CODES, cancels = 0; codes < damaged.length; codes += R.RECORD_WORDS) {
          const isLost = ((damaged[codes] >> 16) & 0xff) === R.CANCEL && cancels++ % 500 === offset;
          if (isLost) damaged[codes] += (R.NONE - R.CANCEL) << 16;
        }
        const found = await mids(damaged, period);
        shares.push([...right].filter(([time, mid]) => found.get(time) === mid).length / right.size);
      }
      expect(Math.min(...shares)).toBeGreaterThanOrEqual(0.99);
    }
  });
});
