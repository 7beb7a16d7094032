import { describe, expect, it } from "vitest";
import { inspectFile } from "../../../engine/replay/inspect-file.js";
import { readBookNames } from "../../../engine/data/open-book.js";
import type { PlainRecord } from "../replay/book/reference-book.js";
import { anyRecord, dbnFile, dbnHeader, mboRecord } from "./dbn-writer.js";
import { syntheticMarket } from "./market.js";
import { afterEach, readAll, refusal, saved } from "./read.js";
import { csvOf, databentoRows, itchFile } from "./writers.js";

const MARCH_15 = BigInt(Date.parse("2024-03-15T00:00:00Z")) * 1_000_000n;
const add = (id: number, fields: Partial<PlainRecord>): PlainRecord => ({
  ...{ time: MARCH_15, action: "A", side: "B", price: 10n ** 9n, size: 1, id: BigInt(id), flags: 128 },
  ...fields,
});
const idsIn = async (...args: Parameters<typeof readAll>) =>
  (await readAll(...args)).records.map(({ id }) => Number(id));

describe("a file of several books", () => {
  const mappings = { ESH4: [{ id: 1 }], ESM4: [{ id: 2 }] };
  const file = dbnFile(
    [1, 2, 2, 3, 1].map((instrument, id) => add(id, { instrument })),
    { mappings },
  );

  it("needs a choice, and lists them", async () => {
    expect(await refusal(file)).toMatch(
      /holds 3 books \(ESH4 \[id 1\], ESM4 \[id 2\], id 3\).*`instrument:`/,
    );
  });

  it("is read by symbol or by id", async () => {
    expect(await idsIn(saved(file), { instrument: "ESH4" })).toEqual([0, 4]);
    expect(await idsIn(saved(file), { instrument: "2" })).toEqual([1, 2]);
    expect(await readBookNames(saved(file), { instrument: "2" })).toEqual(["ESM4"]);
  });

  it("lists what it has when the choice is not there", async () => {
    expect(await refusal(file, { instrument: "NQH4" })).toMatch(/no book for instrument NQH4. It holds ESH4/);
  });

  it("keeps publishers apart", async () => {
    const venues = dbnFile([add(0, { publisher: 39 }), add(1, { publisher: 40 })]);
    expect(await refusal(venues, { instrument: "ACME" })).toMatch(/publisher 39.*publisher 40.*`publisher:`/);
    expect(await idsIn(saved(venues), { publisher: 40 })).toEqual([1]);
  });

  it("keeps one book's records in order across many chunks", async () => {
    const records = Array.from({ length: 40_000 }, (_, id) => add(id, { instrument: id % 7 < 3 ? 1 : 2 }));
    const wanted = records.filter(({ instrument }) => instrument === 2).map(({ id }) => Number(id));
    expect(await idsIn(saved(dbnFile(records, { mappings, version: 1 })), { instrument: "ESM4" })).toEqual(
      wanted,
    );
  });

  it("is read by ticker in ITCH", async () => {
    const messages = syntheticMarket(6);
    const stocks = Buffer.concat([
      itchFile(messages.slice(0, 4), "AAA", 1),
      itchFile(messages.slice(4), "BBB", 2),
    ]);
    expect(await idsIn(saved(stocks), { instrument: "BBB" })).toEqual([1004, 1005]);
    expect(await refusal(stocks, { instrument: "CCC" })).toMatch(/It holds AAA \[id 1\], BBB \[id 2\]/);
  });

  it("takes symbols from a live session's mapping records", async () => {
    const mapping = anyRecord(0x16, 176, { instrument: 2, time: MARCH_15 });
    mapping.write("ES.c.0", 17);
    mapping.write("ESM4", 89);
    const records = [1, 2].map((instrument) => mboRecord(add(instrument, { instrument })));
    const live = saved(Buffer.concat([dbnHeader({ schema: 0xffff, mappings: {} }), mapping, ...records]));
    for (const instrument of ["ES.c.0", "ESM4"]) expect(await idsIn(live, { instrument })).toEqual([2]);
    expect(await readBookNames(live, { instrument: "ESM4" })).toEqual(["ESM4", "ES.c.0"]);
    expect(await readBookNames(live, { instrument: "ES.c.0" })).toEqual(["ES.c.0", "ESM4"]);
  });
});

describe("a symbol whose id changes by day", () => {
  const before = { time: MARCH_15 - 1n };
  const rolled = [add(1, { ...before, instrument: 1 }), add(2, { instrument: 2, size: 5 })];
  const front = [
    { id: 1, to: 20240315 },
    { id: 2, from: 20240315 },
  ];

  it.each([
    ["DBN", dbnFile(rolled, { mappings: { "ES.c.0": front } })],
    ["CSV", csvOf(databentoRows(rolled, "pretty"))],
  ])("is one book in %s, cleared at the change", async (_, content) => {
    const { seen, anomalies } = await afterEach(saved(content), (book) => book.bids.size(0));
    expect([seen, anomalies]).toEqual([[1, 5], { instrument_id_change: 1 }]);
    expect((await inspectFile(saved(content))).books).toMatchObject([{ records: 2, resting_orders: 1 }]);
  });

  it("follows the symbol when its old id passes to another", async () => {
    const mappings = {
      "ES.c.0": front,
      "ES.c.1": [
        { id: 2, to: 20240315 },
        { id: 3, from: 20240315 },
      ],
    };
    const records = [
      rolled[0],
      add(3, { ...before, instrument: 2, size: 7 }),
      rolled[1],
      add(4, { instrument: 3, size: 9 }),
    ];
    const path = saved(dbnFile(records, { mappings }));
    const sizes = async (instrument: string) =>
      (await afterEach(path, (book) => book.bids.size(0), { instrument })).seen;
    expect([await sizes("ES.c.0"), await sizes("ES.c.1")]).toEqual([
      [1, 5],
      [7, 9],
    ]);
  });

  it("is two books when both ids trade on one day", async () => {
    const rows = databentoRows([add(1, { instrument: 1 }), add(2, { instrument: 2 })], "raw");
    expect(await refusal(csvOf(rows))).toMatch(/holds 2 books/);
  });
});
