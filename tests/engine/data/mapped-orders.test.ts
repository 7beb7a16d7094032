import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { describeAnomalies } from "../../../engine/data/records/anomalies.js";
import { openBook } from "../../../engine/data/open-book.js";
import { fileRows, mapped, orderTable, timed } from "./mapped.js";
import { syntheticMarket } from "./market.js";
import { afterEach, brief, readAll, saved } from "./read.js";
import { CAPTURE_COLUMNS, captureRows, csvOf } from "./writers.js";

const STRICT = mapped({}, { strict: true });
const QUOTES = ["0,add,buy,100,1,a", "0,add,sell,102,1,b"];

async function bestBid(rows: string[], options = mapped()) {
  const { book, anomalies } = await afterEach(saved(orderTable(...QUOTES, ...rows)), () => 0, options);
  return [book.bids.price(0), anomalies] as const;
}

describe("the sizes of a table of orders", () => {
  const depths = async (sizes: string[], columns = {}) => {
    const rows = [
      ...sizes.map((size, id) => `0,add,buy,9,${size},${id}`),
      ...sizes.map((_, id) => `1,delete,,,,${id}`),
    ];
    const { seen, anomalies } = await afterEach(
      saved(orderTable(...rows)),
      ({ bids }) => bids.size(0),
      mapped(columns),
    );
    return [seen, anomalies];
  };

  it.each([
    [["200000000", "1"], {}, [200_000_000, 200_000_001, 1, 0]],
    [["178855669", "1"], { size_unit: 1e-8 }, [1.78855669, 1.7885567, 1e-8, 0]],
    [["5000000000", "1"], { size_decimals: 0 }, [5e9, 5_000_000_001, 1, 0]],
    [["9000000000000001", "2"], {}, [9_000_000_000_000_001, 9_000_000_000_000_003, 2, 0]],
    [["200000000.25", "0.000001"], {}, [200_000_000.25, 200_000_000.250001, 0.000001, 0]],
    [["0.00000000001", "0.30000000000000004"], {}, [1e-11, 0.30000000001, 0.3, 0]],
  ])("are exact at %s with %o", async (sizes, columns, expected) => {
    expect(await depths(sizes, columns)).toEqual([expected, {}]);
  });

  it("may grow far beyond those that the file opens with", async () => {
    const small = Array.from({ length: 3000 }, (_, id) => `0,add,sell,20,0.5,${id}`);
    const path = saved(orderTable(...small, "1,add,buy,9,5000000001,x", "1,add,buy,9,7,y", "2,delete,,,,x"));
    const { seen, anomalies } = await afterEach(path, ({ bids }) => bids.size(0), mapped());
    expect([seen.slice(-3), anomalies]).toEqual([[5_000_000_001, 5_000_000_008, 7], {}]);
  });
});

describe("a row that trails its order's delete", () => {
  const lateAdd = ["1,delete,buy,101,1,c", "1.2,add,buy,101,1,c"];
  const lateChange = ["1,add,buy,101,5,c", "2,delete,buy,101,0,c", "2.01,change,buy,101,2,c"];

  it.each([[lateAdd], [lateChange]])(
    "is dropped and counted, unless reading is strict (%#)",
    async (rows) => {
      expect(await bestBid(rows)).toMatchObject([100, { late_add: 1 }]);
      expect(await bestBid(rows, STRICT)).toMatchObject([101, { late_add: 1 }]);
    },
  );

  it.each([
    ["an id that is used again", ["1,add,buy,101,1,c", "2,delete,,,,c", "2,add,buy,101,1,c"]],
    ["an older order moved to a new price", ["1,delete,buy,99,1,c", "1,add,buy,101,1,c"]],
    ["an add long after", ["1,delete,buy,101,1,c", "90,add,buy,101,1,c"]],
    ["an add of more than was cancelled", ["1,cancel,buy,101,1,c", "1,add,buy,101,5,c"]],
  ])("is not confused with %s", async (_, rows) => {
    const [price, anomalies] = await bestBid(rows);
    expect([price, anomalies.late_add]).toEqual([101, undefined]);
  });
});

it("ignores a change of an order that never rested, if the mapping says so", async () => {
  const rows = ["1,change,buy,101,1,c", "2,change,buy,100.5,,a"];
  expect(await bestBid(rows)).toEqual([101, { unknown_modify: 1 }]);
  expect(await bestBid(rows, mapped({ unknown_modify: "ignore" }))).toEqual([100.5, { unopened_modify: 1 }]);
});

describe("snapshots in a row", () => {
  const snapshots = (step: number, id: (side: string, at: number) => string) =>
    [0, 1, 2, 3].flatMap((at) => [
      `${at * step},snapshot,bid,${100 - at},5,${id("b", at)}`,
      `${at * step},snapshot,ask,${101 - at},5,${id("a", at)}`,
    ]);
  const apart = saved(orderTable(...snapshots(1, (side, at) => side + at)));

  it("each give a row, and targets run from one to the next", async () => {
    expect(await fileRows(apart, mapped(), { horizonsS: [1] })).toEqual([
      [0, 100.5, -1],
      [1, 99.5, -1],
      [2, 98.5, -1],
      [3, 97.5, NaN],
    ]);
    expect((await readAll(apart, mapped())).anomalies).toEqual({ repeated_snapshot: 3 });
  });

  it("are told apart by a repeated id when they are close in time", async () => {
    const rows = await fileRows(saved(orderTable(...snapshots(0.01, (side) => side))), mapped(), {
      period: "event",
    });
    expect(rows.map(([, mid]) => mid)).toEqual([100.5, 99.5, 98.5, 97.5]);
  });

  it("are one where only the stamps of its rows creep, or where reading is strict", async () => {
    const creeping = saved(orderTable(...snapshots(0.001, (side, at) => side + at)));
    expect((await afterEach(creeping, () => 0, mapped())).book.restingOrders).toBe(8);
    expect((await afterEach(apart, () => 0, STRICT)).book.restingOrders).toBe(8);
  });
});

describe("a repeated trade", () => {
  const rows = [
    "1,trade,buy,101,2,,t1",
    "1,trade,buy,101,2,,t1",
    "1,trade,buy,101,2,,t2",
    "2,trade,buy,101,2,,t1",
  ];
  const path = saved(timed("time,action,side,price,size,order_id,match", rows));
  const read = async (...args: Parameters<typeof mapped>) => {
    const { records, anomalies } = await readAll(path, mapped(...args));
    return [records.length, anomalies];
  };

  it("is dropped only where its id proves it", async () => {
    expect(await read({ trade_id: "match" })).toEqual([2, { duplicate_trade: 2 }]);
    expect(await read({ trade_id: "match" }, { strict: true })).toEqual([4, { duplicate_trade: 2 }]);
    expect(await read()).toEqual([4, { repeated_trade: 2 }]);
  });

  it("is reported with its line", async () => {
    const stream = await openBook(path, mapped({ trade_id: "match" }));
    for await (const chunk of stream.chunks) void chunk;
    expect(describeAnomalies(stream.anomalies(), stream.places?.()).join()).toMatch(
      /duplicate_trade, first at line 3/,
    );
  });
});

describe("a table that continues another", () => {
  const [header, ...rows] = captureRows(syntheticMarket(200));
  const part = (from: number, to?: number) => saved(csvOf([header, ...rows.slice(from, to)]));

  it("gives the records of the whole, wherever it is cut and however many rows the two share", async () => {
    const { records } = await readAll(part(0), mapped(CAPTURE_COLUMNS));
    const property = fc.asyncProperty(fc.integer({ min: 20, max: 199 }), fc.nat(20), async (cut, shared) => {
      const options = mapped(CAPTURE_COLUMNS, { carried: new Map() });
      const first = await readAll(part(0, cut), options);
      const second = await readAll(part(cut - shared), options);
      expect([...first.records, ...second.records]).toEqual(records);
      expect(second.anomalies.shared_records ?? 0).toBe(shared);
    });
    await fc.assert(property, { numRuns: 15, endOnFailure: true });
  });

  it("keeps the size scale, and does not clear the book in the middle of a snapshot", async () => {
    const options = mapped({}, { carried: new Map() });
    const first = await openBook(saved(orderTable("0,snapshot,buy,9,5000000000,a")), options);
    for await (const chunk of first.chunks) void chunk;
    const rest = saved(orderTable("0,snapshot,buy,8,1,b"));
    expect(brief((await readAll(rest, options)).records)).toEqual(["A B 8 1"]);
    expect((await openBook(rest, options)).sizeScale).toBe(first.sizeScale);
  });
});

it("parses a mapping as release 0.1.0 did, since a stored study's key hashes it", () => {
  const { columns } = mapped({
    sides: { bid: "b" },
    actions: { ignore: "x", add: "y" },
    timezone: "UTC",
    symbol: "s",
  });
  expect(JSON.stringify(columns)).toBe(
    '{"time":"time","action":"action","side":"side","price":"price","size":"size","order_id":"order_id","symbol":"s","timezone":"UTC","size_decimals":8,"trade_side":"aggressor","actions":{"add":["y"],"ignore":["x"]},"sides":{"bid":["b"]}}',
  );
});
