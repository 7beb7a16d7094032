import pl from "nodejs-polars";
import { describe, expect, it } from "vitest";
import { openBook } from "../../../engine/data/open-book.js";
import { tradesMapping } from "../../../engine/data/records/column-mapping-schema.js";
import { needsMoreThan, readDetail } from "../../../engine/data/records/data-detail.js";
import { scratchPool } from "../../support/pool.js";
import { columnOf } from "../rows/features.js";
import { dbnFile, dbnHeader, mbpRecords } from "./dbn-writer.js";
import { fileRows, mapped, OPEN_S, timed } from "./mapped.js";
import { asMbo, syntheticMarket } from "./market.js";
import { afterEach, brief, readAll, refusal, saved } from "./read.js";
import { csvOf, lobsterBookRows } from "./writers.js";

const pool = scratchPool();
const DEPTH = 3;
const messages = syntheticMarket(300);
const orders = saved(dbnFile(asMbo(messages)));

/** After each message, each side's levels as `[price, size]`, by the reference book. */
const booksOf = (depth: number) =>
  lobsterBookRows(messages, depth).map((row, at) => {
    const side = (first: number) =>
      [...Array(depth).keys()]
        .map((level) => [row[4 * level + first] / 1e4, row[4 * level + first + 1]])
        .filter(([, size]) => size > 0);
    return { time: String(messages[at].time), bids: side(2), asks: side(0) };
  });
const books = booksOf(DEPTH);
const quoted = (text: string) => `"${text.replaceAll('"', '""')}"`;
const table = (header: string[], cells: (book: (typeof books)[0]) => unknown[]) =>
  csvOf([["time", ...header], ...books.map((book) => [book.time, ...cells(book)])]);
const pairs = (spell: (levels: number[][]) => string) =>
  table(["bids", "asks"], ({ bids, asks }) => [bids, asks].map((side) => quoted(spell(side))));
const field = (levels: number[][], at: number) => levels.map((level) => level[at]);
const LISTS = { bid_price: "bp", bid_size: "bq", ask_price: "ap", ask_size: "aq" };
const parquet = (rows: object[]) =>
  pl
    .readJSON(Buffer.from(rows.map((row) => JSON.stringify(row)).join("\n")), {
      format: "lines",
      inferSchemaLength: 300,
    })
    .writeParquet();
const objects = (levels: number[][]) => levels.map(([price, qty]) => ({ qty, price }));

/** Each level that a message changed, with its trade first. */
function updateRows() {
  return booksOf(40).flatMap((book, at, all) => {
    const { kind, side, price, size } = messages[at];
    const before = all[at - 1]?.[side === "B" ? "bids" : "asks"] ?? [];
    const left = book[side === "B" ? "bids" : "asks"].find(([shown]) => shown === price / 1e4)?.[1] ?? 0;
    expect(before.length).toBeLessThan(40);
    const trade =
      kind === "execute" ? [[book.time, "trade", side === "B" ? "sell" : "buy", price / 1e4, size]] : [];
    return [...trade, [book.time, "update", side === "B" ? "bid" : "ask", price / 1e4, left]];
  });
}
const updates = csvOf([["time", "action", "side", "price", "size"], ...updateRows()]);

describe("one market as a table of levels", () => {
  const SNAPSHOTS = { layout: "snapshots" };
  const backwards = [...Array(DEPTH).keys()].reverse();
  const numbered = table(
    backwards.flatMap((level) =>
      ["bids", "asks"].flatMap((side) => [`${side}[${level}].price`, `${side}[${level}].amount`]),
    ),
    ({ bids, asks }) => backwards.flatMap((level) => [bids, asks].flatMap((side) => side[level] ?? ["", ""])),
  );
  const long = books.flatMap(({ time, bids, asks }) => [
    ...bids.map((level) => [time, true, "bid", ...level]),
    ...asks.map((level) => [time, true, "ask", ...level]),
  ]);
  const rowsOf = async (path: string, options?: ReturnType<typeof mapped>) => {
    const body = `return { value: (b) => b.bidDepth(${DEPTH}) * b.bidPrice(0) - b.askDepth(${DEPTH}) };`;
    return fileRows(path, options, {
      period: 1e8,
      columns: [await columnOf(pool, "depth", body)],
      horizonsS: [1],
    });
  };

  it.each<[string, string | Buffer, object]>([
    ["a row per update", updates, { layout: "levels" }],
    [
      "a row per level of each snapshot",
      csvOf([["time", "is_snapshot", "side", "price", "size"], ...long]),
      { layout: "levels" },
    ],
    [
      "numbered columns",
      numbered,
      {
        bid_price: "bids[#].price",
        bid_size: "bids[#].amount",
        ask_price: "asks[#].price",
        ask_size: "asks[#].amount",
      },
    ],
    [
      "JSON pairs of strings",
      pairs((side) => JSON.stringify(side.map((level) => level.map(String)))),
      SNAPSHOTS,
    ],
    ["JSON objects", pairs((side) => JSON.stringify(objects(side))), SNAPSHOTS],
    [
      "Python tuples",
      pairs((side) => `[${side.map(([p, q]) => `(Decimal('${p}'), np.float64(${q}))`).join(", ")}]`),
      SNAPSHOTS,
    ],
    [
      "NumPy arrays",
      pairs((side) => `[${side.map((level) => `array([${level.join(", ")}])`).join("\n ")}]`),
      SNAPSHOTS,
    ],
    [
      "a list for each field",
      table(["bp", "bq", "ap", "aq"], ({ bids, asks }) =>
        [bids, asks].flatMap((side) => [0, 1].map((at) => `[${field(side, at).join(" ")}]`)),
      ),
      LISTS,
    ],
    ["Parquet lists of pairs", parquet(books), SNAPSHOTS],
    [
      "Parquet lists of structs",
      parquet(books.map(({ time, bids, asks }) => ({ time, bids: objects(bids), asks: objects(asks) }))),
      SNAPSHOTS,
    ],
    [
      "Parquet lists for each field",
      parquet(
        books.map(({ time, bids, asks }) => ({
          time,
          bp: field(bids, 0),
          bq: field(bids, 1),
          ap: field(asks, 0),
          aq: field(asks, 1),
        })),
      ),
      LISTS,
    ],
  ])("gives the rows of its orders from %s", async (_, content, columns) => {
    const expected = await rowsOf(orders);
    expect(expected.length).toBeGreaterThan(20);
    expect(await rowsOf(saved(content), mapped(columns))).toEqual(expected);
  });

  it("gives features the adds and cancels of its orders, net of trades", async () => {
    const body = `let net = 0; return { value: () => net, onEvent(e) {
      if (e.action === "add") net += e.size * 1000;
      if (e.action === "cancel") net += e.size; } };`;
    const columns = [await columnOf(pool, "flow", body)];
    const total = (...kinds: string[]) =>
      messages.reduce((sum, { kind, size }) => sum + (kinds.includes(kind) ? size : 0), 0);
    const rows = await fileRows(saved(updates), mapped({ layout: "levels" }), {
      period: "event",
      columns,
    });
    expect(rows.at(-1)?.[2]).toBe(1000 * total("add") + total("cancel", "delete"));
  });
});

describe("a table of snapshots", () => {
  const quotes = (...rows: string[]) => timed("time,bid_price,bid_size,ask_price,ask_size", rows);
  const SNAPSHOTS = mapped({ layout: "snapshots" });

  it("takes a level that only enters or leaves the view for no flow", async () => {
    const body = `let x = 0; return { value() { const flow = x; x = 0; return flow; },
      onEvent(e) { x += e.action === "add" ? e.size : -e.size; } };`;
    const path = saved(quotes("0,99,5,102,1", "1,100,2,102,1", "2,99,5,102,1", "3,99,4,102,1"));
    const rows = await fileRows(path, SNAPSHOTS, { columns: [await columnOf(pool, "net", body)] });
    expect(rows.map((row) => row[2])).toEqual([0, 2, -2, -1]);
  });

  it("counts a level that lacks its price or its size, and not one that lacks both", async () => {
    const path = saved(quotes("0,,5,102,1", "1,100,,102,1", "2,,,102,1"));
    expect((await readAll(path, SNAPSHOTS)).anomalies).toEqual({ incomplete_level: 2 });
  });

  it("takes columns by position, and order counts", async () => {
    const columns = {
      time: 1,
      bid_price: [2, 5],
      bid_size: [3, 6],
      bid_count: [4, 7],
      ask_price: 8,
      ask_size: 9,
    };
    const { book } = await afterEach(saved(`${OPEN_S},9,1,1,8,5,3,10,2\n`), () => 0, mapped(columns));
    expect([book.bids.price(1), book.bids.size(1), book.bids.count(1), book.asks.size(0)]).toEqual([
      8, 5, 3, 2,
    ]);
  });

  it.each([
    [timed("time,bids,asks", ['0,"[[9, 1], ..., [5, 1]]",[]']), /line 2, column bids.*cut short/],
    [timed("time,bids,asks", ['0,"[9, 8]",[]']), /line 2, column bids.*not a list of levels/],
    [timed("time,bids,asks", ['0,"[[9, -1]]",[]']), /line 2, column bids.*negative/],
    [quotes("0,[9 8],[1],[10],[1]"), /line 2.*differ in length/],
    [timed("time,bid_price_1,bid_price_2,bid_size_1,asks", []), /2 columns for `columns.bid_price` but 1/],
    [timed("time,bid,ask", []), /no column "bid_price"/],
  ])("is refused with the place and the cause (%#)", async (content, message) => {
    expect(await refusal(content, SNAPSHOTS)).toMatch(message);
  });
});

describe("a table of level updates", () => {
  it("makes one event of the rows of one time, and starts again at a snapshot", async () => {
    const rows = [
      "0,snap,b,99,1",
      "0,snap,a,101,1",
      "1,set,b,102,1",
      "1,set,a,101,0",
      "1,set,a,103,1",
      "2,snap,b,9,1",
      "2,snap,a,11,1",
    ];
    const path = saved(timed("time,action,side,price,size", rows));
    expect(await fileRows(path, mapped({ layout: "levels" }), { period: "event", horizonsS: [1] })).toEqual([
      [0, 100, 2.5],
      [1, 102.5, NaN],
      [2, 10, NaN],
    ]);
  });

  it("is pointed to by the error for a table with no order ids", async () => {
    expect(await refusal(updates, mapped())).toMatch(/no column "order_id".*`columns.layout: levels`/);
  });
});

it("reads a file of trades by `columns.trades`", async () => {
  const trades = { size: "qty", side: "buyer_is_maker", sides: { bid: false, ask: true } };
  const path = saved(timed("time,price,qty,buyer_is_maker", ["0,10,0.5,True", "1,11,2,False"]));
  const { records } = await readAll(path, { columns: tradesMapping(mapped({ trades }).columns) });
  expect(brief(records)).toEqual(["T A 10 0.5", "T B 11 2"]);
});

describe("what the data lacks", () => {
  const mbp = mbpRecords(asMbo(messages), 1);
  const needs = {
    age: "e.orderAge",
    count: "b.bidCount(0)",
    flow: "new OrderChange()",
    depth: "b.bidDepth(5)",
  };

  it.each([
    ["orders", orders, undefined, []],
    ["MBP-1", saved(Buffer.concat([dbnHeader({ schema: 1 }), ...mbp])), undefined, ["age"]],
    ["level updates", saved(updates), mapped({ layout: "levels" }), ["age", "count"]],
    [
      "TBBO",
      saved(Buffer.concat([dbnHeader({ schema: 3 }), ...mbp.filter((record) => record[28] === 84)])),
      undefined,
      ["age", "flow"],
    ],
  ])("is found for %s, and so are the features that need it", async (_, path, options, starved) => {
    const detail = await readDetail(await openBook(path, options));
    const buildingOn = (code: string) => ({
      module: { code: "" },
      inputs: { x: { module: { code }, inputs: {} } },
    });
    const found = Object.entries(needs).filter(
      ([, code]) => detail && needsMoreThan(detail, buildingOn(code)),
    );
    expect([detail?.trades, found.map(([name]) => name)]).toEqual([true, starved]);
  });
});
