import { gzipSync } from "node:zlib";
import { describe, expect, it } from "vitest";
import { columnMappingSchema } from "../../../engine/data/records/column-mapping-schema.js";
import { dbnHeader, mbpRecords } from "./dbn-writer.js";
import { asMbo, OPEN, syntheticMarket } from "./market.js";
import { afterEach, brief, lobsterRow, readAll, refusal, saved } from "./read.js";
import { csvOf, itchMessage, lobsterBookRows, lobsterRows } from "./writers.js";

const messages = syntheticMarket(600);
const briefly = async (...args: Parameters<typeof readAll>) => brief((await readAll(...args)).records);

describe("LOBSTER", () => {
  const pair = (name: string, messageRows: unknown[][], bookRows: unknown[][]) => {
    saved(gzipSync(csvOf(bookRows)), `${name}_2024-03-15_orderbook_3.csv.gz`);
    return saved(csvOf(messageRows), `${name}_2024-03-15_message_3.csv`);
  };
  const books = lobsterBookRows(messages, 3);

  it("is exact from mid-day, though it sees only what changes the top levels", async () => {
    const kept = (_: unknown, at: number) => at > 100 && books[at].join() !== books[at - 1].join();
    const path = pair("TOP", lobsterRows(messages).filter(kept), books.filter(kept));
    const { seen, anomalies } = await afterEach(path, lobsterRow(4));
    expect(seen).toEqual(books.filter(kept).map((row) => `${row.join()},9999999999,0,-9999999999,0`));
    expect(anomalies).toEqual({});
  });

  it("does not use an orderbook file of another length", async () => {
    const { anomalies } = await readAll(pair("SHORT", lobsterRows(messages), books.slice(1)));
    expect(anomalies).toEqual({ book_file_not_aligned: 1 });
  });

  it("notices an orderbook file that runs a row ahead", async () => {
    const { anomalies } = await readAll(pair("AHEAD", lobsterRows(messages).slice(0, -1), books.slice(1)));
    expect(anomalies.book_file_mismatch).toBeGreaterThan(100);
  });

  it("gives a hidden execution a side only while Nasdaq published one", async () => {
    const hidden = "34200.5,5,0,10,1000050,1\n";
    expect(await briefly(saved(hidden, "A_2014-07-11_message.csv"))).toEqual(["T A 100.005 10"]);
    expect(await briefly(saved(hidden, "A_2014-07-14_message.csv"))).toEqual(["T N 100.005 10"]);
  });

  it("takes neither a cross nor a halt for a trade", async () => {
    const { records, anomalies } = await readAll(saved("34200.5,6,-1,900,1000000,1\n34201,7,0,0,-1,-1\n"));
    expect([records.map(({ action }) => action), anomalies.trading_halt]).toEqual([["N", "H"], 1]);
  });

  it.each([
    ["A_2024-01-16_message.csv", "2024-01-16T14:30:00Z", undefined],
    ["A_2024-07-16_message.csv", "2024-07-16T13:30:00Z", undefined],
    ["07162024.csv", "2024-07-16T13:30:00Z", undefined],
    ["renamed.csv", "1970-01-01T14:30:00Z", 1],
  ])("reads 09:30 in %s as %s", async (name, time, no_date) => {
    const { records, anomalies } = await readAll(saved("34200,1,1,10,1000000,1\n", name));
    expect([records[0].time, anomalies.no_date]).toEqual([BigInt(Date.parse(time)) * 1_000_000n, no_date]);
  });
});

describe("ITCH", () => {
  const id = 2n ** 63n + 1n;
  const add = itchMessage("F", OPEN, [[id, 8], "S", [100, 4], "ACME    ", [101_000, 4], "MPID"]);
  const fill = ["F A 10.1 30", "C A 10.1 30"];

  it.each<[string, string, Parameters<typeof itchMessage>[2], string[]]>([
    [
      "an execution trades at the resting price, for the other side",
      "E",
      [
        [id, 8],
        [30, 4],
        [0, 8],
      ],
      ["T B 10.1 30", ...fill],
    ],
    [
      "an execution with a price trades at that price",
      "C",
      [[id, 8], [30, 4], [0, 8], "Y", [100_500, 4]],
      ["T B 10.05 30", ...fill],
    ],
    ["a non-printable execution is no volume", "C", [[id, 8], [30, 4], [0, 8], "N", [100_500, 4]], fill],
    [
      "a replace keeps the side",
      "U",
      [
        [id, 8],
        [5, 8],
        [40, 4],
        [102_000, 4],
      ],
      ["C A 10.1 100", "A A 10.2 40"],
    ],
    ["a delete of a neighbouring id removes nothing", "D", [[id + 1n, 8]], ["C N - 0"]],
    [
      "a hidden trade has no side",
      "P",
      [[0, 8], "B", [7, 4], "ACME    ", [100_000, 4], [0, 8]],
      ["T N 10 7"],
    ],
    [
      "a cross is a trade with no side",
      "Q",
      [[900, 8], "ACME    ", [100_000, 4], [0, 8], "O"],
      ["T N 10 900"],
    ],
    ["an unknown type is skipped by its length", "z", ["anything"], []],
  ])("%s", async (_, type, fields, expected) => {
    const path = saved(Buffer.concat([add, itchMessage(type, OPEN, fields)]));
    expect(await briefly(path)).toEqual(["A A 10.1 100", ...expected]);
  });
});

describe("level-only data", () => {
  const records = asMbo(messages);

  it("shows in MBP-1 the best quotes of each record, and no orders", async () => {
    const path = saved(Buffer.concat([dbnHeader({ schema: 1 }), ...mbpRecords(records, 1)]));
    const { seen, book } = await afterEach(path, lobsterRow(1));
    expect(seen.filter((_, at) => records[at].flags & 128)).toEqual(lobsterBookRows(messages, 1).map(String));
    expect([book.levelOnly, book.restingOrders, book.bids.levels]).toEqual([true, 0, 1]);
  });

  it("puts a TBBO record's quotes before its trade, which ends an event", async () => {
    const trades = mbpRecords(records, 1).filter((_, at) => records[at].action === "T");
    const read = await readAll(saved(Buffer.concat([dbnHeader({ schema: 3 }), ...trades])));
    expect(read.records.slice(0, 3).map(({ action }) => action)).toEqual(["L", "L", "T"]);
    expect(brief(read.records.filter(({ flags }) => flags & 128))).toEqual(
      brief(records.filter(({ action }) => action === "T")),
    );
  });

  it("reads the levels that JSON Lines nests", async () => {
    const levels = [{ bid_px: "9.5", ask_px: null, bid_sz: 3, ask_sz: 0, bid_ct: 2, ask_ct: 0 }];
    const hd = { ts_event: String(OPEN), rtype: 1, publisher_id: 1, instrument_id: 1 };
    const record = {
      ts_recv: String(OPEN),
      hd,
      action: "A",
      side: "B",
      price: "9.5",
      size: 1,
      flags: 128,
      levels,
    };
    const { book } = await afterEach(saved(JSON.stringify(record)), () => 0);
    expect([book.bids.price(0), book.bids.size(0), book.bids.count(0), book.asks.levels]).toEqual([
      9.5, 3, 2, 0,
    ]);
  });
});

describe("a column mapping", () => {
  const mapped = (columns: object = {}) => ({ columns: columnMappingSchema.parse(columns) });
  const table = (...lines: string[]) => ["time,action,side,price,size,order_id", ...lines].join("\n");
  const at = (time: string) => table(`${time},add,buy,1,1,x`);

  it("keeps fractional sizes exact, and fills in what later rows leave out", async () => {
    const rows = [
      "created,sell,64000.5,0.3,a-1",
      "changed,,,0.2,a-1",
      "cancel,,,5e-08,a-1",
      "deleted,sell,1,0,a-1",
    ];
    const path = saved(table(...rows.map((row) => `1710509400,${row}`)));
    const { seen, anomalies } = await afterEach(path, ({ asks }) => [asks.price(0), asks.size(0)], mapped());
    expect(seen).toEqual([
      [64000.5, 0.3],
      [64000.5, 0.2],
      [64000.5, 0.19999995],
      [NaN, 0],
    ]);
    expect(anomalies).toEqual({});
  });

  it("turns a trade's resting side into the aggressor's", async () => {
    const path = saved(table("1710509400,trade,sell,10,2,"));
    expect(await briefly(path, mapped())).toEqual(["T A 10 2"]);
    expect(await briefly(path, mapped({ trade_side: "resting" }))).toEqual(["T B 10 2"]);
  });

  it("lets snapshot rows replace the book", async () => {
    const rows = ["add,buy,9,1,a", "snapshot,buy,8,2,b", "snapshot,buy,8,3,c", "delete,,,,b"];
    const path = saved(table(...rows.map((row) => `1710509400,${row}`)));
    expect((await afterEach(path, ({ bids }) => bids.depth(9), mapped())).seen).toEqual([1, 2, 5, 3]);
  });

  it("takes columns by position where there is no header", async () => {
    const columns = { order_id: 1, time: 2, action: 3, side: 4, size: 5, price: 6 };
    expect(await briefly(saved("x,1710509400,add,buy,2,10\n"), mapped(columns))).toEqual(["A B 10 2"]);
  });

  it.each([
    ["1710509400.25", {}],
    ["1710509400250", {}],
    ["1710509400250000", {}],
    ["1710509400250000000", {}],
    ["2024-03-15 09:30:00.25", { timezone: "America/New_York" }],
    ["2024-03-15T19:00:00.25+05:30", { timezone: "America/New_York" }],
  ])("reads the time %s", async (time, columns) => {
    const { records, anomalies } = await readAll(saved(at(time)), mapped(columns));
    expect([records[0].time, anomalies]).toEqual([OPEN + 250_000_000n, {}]);
  });

  it("goes forward through the hour that autumn repeats", async () => {
    const path = saved(
      table(...["01:50:00", "01:10:00"].map((time, id) => `2024-11-03 ${time},add,buy,1,1,${id}`)),
    );
    const { records } = await readAll(path, mapped({ timezone: "America/New_York" }));
    expect(records[1].time - records[0].time).toBe(20n * 60n * 10n ** 9n);
  });

  it("counts what it had to assume or round", async () => {
    const { anomalies } = await readAll(
      saved(table("2024-03-15 09:30:00,add,buy,0.0000000012,1.000000004,x")),
      mapped({ size_decimals: 7 }),
    );
    expect(anomalies).toEqual({ time_without_zone: 1, rounded_price: 1, rounded_size: 1 });
  });

  it.each([
    [at("1710509400"), { price: "px" }, /no column "px". Set `columns.price` to one of: time, action/],
    [at("34200"), {}, /line 2, column time.*`columns.time_unit`/],
    [table("1710509400,placed,buy,1,1,x"), {}, /line 2, column action: "placed".*`columns.actions`/],
    [table("1710509400,add,1,1,1,x"), {}, /line 2, column side: "1".*`columns.sides`/],
    [table("1710509400,add,buy,1,1e19,x"), {}, /column size.*largest size/],
  ])("names the key that would mend a misfit (%#)", async (content, columns, message) => {
    expect(await refusal(content, mapped(columns))).toMatch(message);
  });
});
