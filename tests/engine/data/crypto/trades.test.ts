import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { anyRecord, dbnFile, dbnHeader } from "../dbn-writer.js";
import { mapped } from "../mapped.js";
import { asMbo, syntheticMarket } from "../market.js";
import { afterEach, brief, readAll } from "../read.js";
import {
  binanceMessages,
  capture,
  levelMarket,
  lines,
  START_MS,
  tardisQuotes,
  tardisTrades,
  tardisUpdates,
} from "./level-market.js";
import { eachListed, type Files } from "./listed.js";

const steps = levelMarket(120);
const read = (files: Files) => eachListed(files, readAll);
const tradesIn = async (files: Files) =>
  brief((await read(files)).flatMap(({ records }) => records.filter(({ action }) => action === "T")));
const quotes = lines([
  "exchange,symbol,timestamp,local_timestamp,ask_amount,ask_price,bid_price,bid_amount",
  ...[0, 9000].map((ms) => `v,X,,${START_MS + ms}000,1,12,10,${1 + ms}`),
]);

describe("trades in a file of their own", () => {
  it("come once each and in their place, wherever the book's files and theirs are cut", async () => {
    const [whole] = await read({ "book.csv": tardisUpdates(steps), "trades.csv": tardisTrades(steps) });
    const cuts = fc.uniqueArray(fc.constantFrom(...steps.slice(2).map(({ ms }) => ms)), { maxLength: 3 });
    const cut = (name: string, times: number[], write: typeof tardisTrades) =>
      [0, ...times.toSorted()].map((from, at, all) => [
        `${name}-${at}.csv`,
        write(steps.filter(({ ms }) => ms >= from && ms < (all.at(at + 1) ?? Infinity))),
      ]);
    const property = fc.asyncProperty(cuts, cuts, async (ofBook, ofTrades) => {
      const files = [...cut("book", ofBook, tardisUpdates), ...cut("trades", ofTrades, tardisTrades)];
      const parts = await read(Object.fromEntries(files) as Files);
      expect(parts.flatMap(({ records }) => records)).toEqual(whole.records);
      expect(parts.flatMap(({ anomalies }) => Object.keys(anomalies))).toEqual([]);
    });
    await fc.assert(property, { seed: 8, numRuns: 25 });
  });

  it("take their side from the book where they have none, and say so", async () => {
    const trades = lines([
      "timestamp,price,amount",
      ...[12, 10, 11].map((price, at) => `${START_MS + 1 + at},${price},1`),
    ]);
    const [{ anomalies }] = await eachListed({ "book.csv": quotes, "trades.csv": trades }, (path, options) =>
      afterEach(path, () => 0, options),
    );
    expect(anomalies).toEqual({ inferred_trade_side: 3 });
  });

  it("are left out, with a count, where the book's file does not reach or has another symbol", async () => {
    const row = (ms: number, symbol = "X") => `v,${symbol},,${START_MS + ms}000,,buy,12,${Math.abs(ms)}`;
    const file = (...rows: string[]) => ({
      "book.csv": quotes,
      "trades.csv": lines(["exchange,symbol,timestamp,local_timestamp,id,side,price,amount", ...rows]),
    });
    const wide = file(row(-60_000), row(5), row(6, "Y"), row(9500), row(600_000));
    expect(await tradesIn(wide)).toEqual(["T B 12 5", "T B 12 9500"]);
    expect((await read(wide))[0].anomalies).toEqual({ trade_without_book: 2 });
    expect((await read(file(row(5, "Y"))))[0].anomalies).toEqual({ trade_without_book: 1 });
    await expect(read(file(row(600_000), row(5)))).rejects.toThrow(
      /trades.csv goes back from .* Sort its trades/,
    );
  });

  it("are refused with no book, and beside a book that has them already", async () => {
    const trades = { "trades.csv": tardisTrades(steps) };
    await expect(read(trades)).rejects.toThrow(/holds only trades/);
    const own = capture(steps, binanceMessages(steps, "spot"));
    await expect(read({ ...trades, own })).rejects.toThrow(/has trades of its own/);
  });

  it("may be Databento's, as may the statuses, of which the last before the book counts", async () => {
    const records = asMbo(syntheticMarket(20).filter(({ kind }) => kind !== "execute"));
    const at = (index: number, type: number, bytes: number, offset: number) => {
      const time = records[Math.max(0, index)].time + BigInt(Math.min(0, index)) * 60_000_000_000n;
      const record = anyRecord(type, bytes, { time });
      record.writeBigUInt64LE(time, offset);
      return record;
    };
    // Action 7 is trading and 8 a halt. `is_trading` follows the reason and the event.
    const status = (index: number, open: boolean) =>
      at(index, 0x12, 40, 16)
        .fill(open ? 7 : 8, 24, 25)
        .fill(open ? "Y" : "N", 30, 31);
    const trade = at(9, 0, 48, 32).fill(3, 24, 25).fill("TB", 28, 30);
    trade.writeBigInt64LE(123_000_000_000n, 16);
    const [{ records: merged }] = await read({
      "x.mbo.dbn": dbnFile(records),
      "x.status.dbn": Buffer.concat([
        dbnHeader({ schema: 11 }),
        status(-2, true),
        status(-1, false),
        status(5, true),
      ]),
      "x.trades.dbn": Buffer.concat([dbnHeader({ schema: 4 }), trade]),
    });
    const added = merged.flatMap(({ action }, index) =>
      "HOT".includes(action) ? [`${action}${index}`] : [],
    );
    expect([added, brief([merged[11]])]).toEqual([["H0", "O6", "T11"], ["T B 123 3"]]);
  });

  it("are not confused with Tardis's liquidations, which have the same columns", async () => {
    const files = { "book.csv": tardisQuotes(steps), "v_liquidations_2024-03-01_X.csv": tardisTrades(steps) };
    expect(await tradesIn(files)).toEqual([]);
  });
});

describe("a book and its trades in different units", () => {
  const times = Array.from({ length: 20 }, (_, at) => START_MS + at);
  async function readWith(orderSize: number, tradeSize: number, columns: object) {
    const files = {
      "orders.csv": lines([
        "time,action,side,price,size,order_id",
        ...times.map((ms) => `${ms},add,buy,9,${orderSize},${ms}`),
      ]),
      "trades.csv": lines([
        "time,price,size,side",
        ...times.map((ms, at) => `${ms},${9 + at},${tradeSize},sell`),
      ]),
    };
    const [{ records, anomalies }] = await eachListed(files, readAll, mapped(columns));
    const sizeOf = (action: string) => records.find((record) => record.action === action)?.size;
    return [sizeOf("A"), sizeOf("T"), anomalies];
  }

  it.each([
    [200_000_000, 0.5, { size_unit: 1e-8 }],
    [2, 50_000_000, { trades: { size_unit: 1e-8 }, layout: "orders" }],
  ])("are warned of at %d and %d, and converted by %o", async (orderSize, tradeSize, columns) => {
    expect((await readWith(orderSize, tradeSize, {}))[2]).toMatchObject({ size_units_differ: 1 });
    expect(await readWith(orderSize, tradeSize, columns)).toEqual([2, 0.5, {}]);
  });

  it("are not suspected where the book is merely thick", async () => {
    expect(await readWith(50_000, 10, {})).toEqual([50_000, 10, {}]);
  });
});
