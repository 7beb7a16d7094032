import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { asMbo, OPEN, syntheticMarket } from "./market.js";
import { afterEach, readAll, refusal, saved } from "./read.js";
import { csvOf, databentoJson, databentoRows, lobsterRows, parquetFile } from "./writers.js";

const messages = syntheticMarket(400);
const records = asMbo(messages);
const rows = databentoRows(records, "pretty");
const csv = csvOf(rows);
const withCommas = (table: unknown[][]) => csvOf(table, ";").replaceAll(".", ",");
const TIME = /2024-03-15T13:(\d\d:\d\d\.\d+)Z/g;

const SAVES: [string, (text: string) => string | Buffer][] = [
  ["with a byte-order mark", (text) => `\ufeff${text}`],
  ["in UTF-16", (text) => Buffer.from(`\ufeff${text}`, "utf16le")],
  ["in big-endian UTF-16 with no mark", (text) => Buffer.from(text, "utf16le").swap16()],
  ["with CRLF", (text) => text.replaceAll("\n", "\r\n")],
  ["with CR alone", (text) => text.replaceAll("\n", "\r")],
  ["with blank lines and no last line ending", (text) => `\n${text.replaceAll("\n", "\n \n")}`.trimEnd()],
];

describe("a file as people save it", () => {
  it.each(SAVES)("is the same %s, in every text format", async (_, save) => {
    for (const text of [csv, databentoJson(records, "raw"), csvOf(lobsterRows(messages))]) {
      expect(await readAll(saved(save(text)))).toEqual(await readAll(saved(text)));
    }
  });

  it.each([
    ["semicolons and decimal commas", withCommas(rows)],
    ["tabs", csvOf(rows, "\t")],
    ["every cell quoted", csvOf(rows.map((row) => row.map((cell) => `"${cell}"`)))],
    ["spaces after the commas", csvOf(rows, ", ")],
    [
      "another header case",
      csvOf([rows[0].map((name) => name.toUpperCase().replace("_", " ")), ...rows.slice(1)]),
    ],
    ["another column order", csvOf(rows.map((row) => row.toReversed()))],
    ["an index column", csvOf(rows.map((row, at) => [at === 0 ? "" : at - 1, ...row]))],
    ["a title and empty rows", `sep=,\nACME orders, 15 March\n,,,\n${csv},,,,\n`],
    ["a note that spans lines", csvOf(rows.map((row, at) => [...row, at === 0 ? "note" : '"a ""b"",\nc"']))],
    ["its header repeated", csvOf([...rows.slice(0, 9), rows[0], ...rows.slice(9)])],
    [
      "thousands separators",
      csvOf(rows.map((row) => row.with(8, `"${row[8].replace(/(\d)(\d{3})$/, "$1,$2")}"`))),
    ],
    ["times in another zone", csv.replace(TIME, "2024-03-15 09:$1-04:00")],
    ["American dates", csv.replace(TIME, "3/15/2024 1:$1 PM")],
    ["German dates", csv.replace(TIME, "15.03.2024 13:$1")],
    ["named months", csv.replace(TIME, "15-Mar-24 13:$1 UTC")],
    ["FIX times", csv.replace(TIME, "20240315-13:$1")],
  ])("gives the same records with %s", async (_, content) => {
    expect(await readAll(saved(content))).toEqual({ records, anomalies: {} });
  });

  it.each([
    ["semicolons and decimal commas", withCommas(lobsterRows(messages))],
    ["a header", `Time,Type,Order ID,Size,Price,Direction\n${csvOf(lobsterRows(messages))}`],
    [
      "pandas' header and index",
      csvOf([["", 0, 1, 2, 3, 4, 5], ...lobsterRows(messages).map((row, at) => [at, ...row])]),
    ],
    ["a seventh column", csvOf(lobsterRows(messages).map((row) => [...row, "null"]))],
  ])("gives the same LOBSTER records with %s", async (_, content) => {
    expect(await readAll(saved(content))).toEqual(await readAll(saved(csvOf(lobsterRows(messages)))));
  });

  it("keeps any 64-bit id, time and price exact", async () => {
    const record = fc.record({
      time: fc.bigInt(OPEN, 9n * 10n ** 18n),
      price: fc.option(fc.bigInt(-9n * 10n ** 18n, 9n * 10n ** 18n)),
      id: fc.bigInt(0n, 2n ** 64n - 1n),
      size: fc.nat(2 ** 32 - 1),
    });
    const property = fc.asyncProperty(fc.array(record, { maxLength: 30 }), async (changes) => {
      const all = [records[0], ...changes.map((change) => ({ ...records[0], ...change }))];
      const unquoted = databentoJson(all, "raw").replace(/"(-?\d+)"/g, "$1");
      const tables = [csvOf(databentoRows(all, "raw")), csvOf(databentoRows(all, "pretty"))];
      for (const content of [...tables, unquoted, parquetFile(all, "fixed")]) {
        expect((await readAll(saved(content, "exact"), { strict: true })).records).toEqual(all);
      }
    });
    await fc.assert(property, { numRuns: 20 });
  });

  it("tells whole pretty prices from raw ones", async () => {
    const whole = records.map((record) => ({ ...record, price: 4800n * 10n ** 9n }));
    const text = csvOf(databentoRows(whole, "pretty")).replaceAll("4800.000000000", "4800");
    expect((await readAll(saved(text))).records).toEqual(whole);
  });
});

describe("a file that lost ts_recv", () => {
  it("says so, keeps its snapshot whole and completes it no earlier than its newest order", async () => {
    const hours = [0n, 5n, 2n].map((hour) => OPEN + hour * 3600_000_000_000n);
    const snapshot = hours.map((time, at) => ({ ...records[at], time, flags: at === 2 ? 168 : 40 }));
    const path = saved(csvOf(databentoRows(snapshot, "pandas").map((row) => row.slice(1))));
    const { seen, anomalies } = await afterEach(path, (book) => book.restingOrders);
    expect([seen, anomalies]).toEqual([[1, 2, 3], { no_ts_recv: 3 }]);
    expect((await readAll(path)).records.filter(({ flags }) => flags & 128)).toMatchObject([
      { time: hours[1] },
    ]);
  });
});

describe("a file that a spreadsheet has changed", () => {
  const withCell = (column: number, text: string) => csvOf([rows[0], rows[1].with(column, text)]);

  it.each([
    ["a time in scientific notation", withCell(0, "1.71051E+18"), /line 2, column ts_recv.*spreadsheet/],
    ["an id in scientific notation", withCell(10, "6.47785E+11"), /line 2, column order_id.*spreadsheet/],
    ["an id that was a float", withCell(10, "9007199254740996.0"), /column order_id.*lost digits/],
    ["a time cut to minutes", withCell(0, "3/15/2024 13:30"), /lost its date or its seconds.*spreadsheet/],
    ["a time with no date", withCell(0, "30:00.1"), /lost its date or its seconds/],
    ["a count of days", withCell(0, "45366.5625"), /spreadsheet's count of days/],
    ["a date that reads both ways", withCell(0, "03/04/2024 13:30:00.5"), /day or the month first/],
    ["a date that does not exist", withCell(0, "2024-02-30T13:30:00Z"), /not a date/],
    ["a price that reads both ways", withCell(7, '"1,234"'), /a decimal or a thousand/],
  ])("is refused for %s", async (_, content, message) => {
    expect(await refusal(content)).toMatch(message);
  });

  it("is flagged where long numbers were cut to 15 digits", async () => {
    const long = records.map((record) => ({ ...record, id: 123_456_789_012_345_678n + record.id * 1000n }));
    const text = csvOf(databentoRows(long, "raw")).replace(
      /(\d{15})(\d+)/g,
      (_, kept, lost) => kept + "0".repeat(lost.length),
    );
    expect((await readAll(saved(text))).anomalies).toEqual({ rounded_times: 1, rounded_ids: 1 });
  });
});
