import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { openRecords } from "../../../engine/data/open-records.js";
import { RecordBuilder } from "../../../engine/data/records/record-builder.js";
import type { Reading } from "../../../engine/data/records/record-source.js";
import { ADD, TRADE } from "../../../engine/data/records/record.js";
import { repairRecords } from "../../../engine/data/records/repair-records.js";
import type { PlainRecord } from "../replay/book/reference-book.js";
import { anyRecord, dbnFile, dbnHeader, mboRecord, mbpRecords } from "./dbn-writer.js";
import { fileRows, mapped, orderTable } from "./mapped.js";
import { asMbo, OPEN, syntheticMarket } from "./market.js";
import { brief, readAll, saved } from "./read.js";
import { csvOf, databentoRows, itchFile, itchMessage, lobsterRows } from "./writers.js";

const at = (seconds: number) => OPEN + BigInt(Math.round(seconds * 1000)) * 1_000_000n;
const secondsOf = (records: PlainRecord[]) => records.map(({ time }) => Number(time - OPEN) / 1e9);
const record = (seconds: number, more: Partial<PlainRecord> = {}): PlainRecord => ({
  ...{
    time: at(seconds),
    action: "A",
    side: "B",
    price: 10n ** 9n,
    size: 1,
    id: BigInt(Math.abs(seconds) + 1),
    flags: 128,
  },
  ...more,
});
const messages = syntheticMarket(100);

describe("a wild timestamp", () => {
  const wild = messages.map((message, index) =>
    index === 50 ? { ...message, time: message.time + 3600n * 10n ** 9n } : message,
  );
  const mended = messages.map((message, index) =>
    index === 50 ? { ...message, time: messages[51].time } : message,
  );

  it.each([
    ["DBN", (all: typeof messages) => dbnFile(asMbo(all))],
    ["CSV", (all: typeof messages) => csvOf(databentoRows(asMbo(all), "pretty"))],
    ["LOBSTER", (all: typeof messages) => csvOf(lobsterRows(all))],
    ["ITCH", (all: typeof messages) => itchFile(all)],
  ])("takes the next record's time in %s, unless reading is strict", async (_, write) => {
    const { records, anomalies } = await readAll(saved(write(wild)));
    expect([secondsOf(records), anomalies.future_time]).toEqual([secondsOf(asMbo(mended)), 1]);
    const strict = await readAll(saved(write(wild)), { strict: true });
    expect([secondsOf(strict.records), strict.anomalies.future_time]).toEqual([secondsOf(asMbo(wild)), 1]);
  });

  it("leaves later rows on time, and is named by its line", async () => {
    const rows = [
      "0,add,bid,10,1,a",
      "0,add,ask,14,1,b",
      "900,add,bid,1,1,c",
      "2,add,bid,11,1,d",
      "3,add,bid,12,1,e",
      "4,add,bid,2,1,f",
    ];
    const path = saved(orderTable(...rows));
    expect((await fileRows(path, mapped())).map(([, mid]) => mid)).toEqual([12, 12, 12.5, 13, 13]);
    const { reading, chunks } = await openRecords(path, mapped());
    for await (const chunk of chunks) void chunk;
    expect(reading.places).toEqual({ future_time: "line 4" });
  });

  it.each([
    ["a quiet spell", [0, 1, 900, 901, 902, 903]],
    ["two late records after one", [0, 1, 900, 2, 3, 901, 902]],
    ["a file that starts again", [500, 501, 900, 1, 2, 3, 4]],
  ])("is not confused with %s", async (_, times) => {
    const { records, anomalies } = await readAll(saved(dbnFile(times.map((time) => record(time)))));
    expect([secondsOf(records), anomalies]).toEqual([times, {}]);
  });
});

it("repairs the same however the records are cut into chunks", async () => {
  const step = fc.record({
    gap: fc.constantFrom(0, 1, 30),
    wild: fc.nat(7),
    trade: fc.boolean(),
    book: fc.nat(1),
    flags: fc.constantFrom(0, 128, 32),
  });
  const property = fc.asyncProperty(
    fc.array(step, { maxLength: 40, size: "max" }),
    fc.integer({ min: 1, max: 5 }),
    async (steps, length) => {
      async function repaired(perChunk: number) {
        const builder = new RecordBuilder();
        let seconds = 0;
        async function* chunks() {
          for (const { gap, wild, trade, book, flags } of steps) {
            const time = at((seconds += gap) + (wild === 0 ? 3600 : 0));
            builder.add({ time, action: trade ? TRADE : ADD, instrument: book, flags, orderId: 1 });
            if (builder.length === perChunk) yield await Promise.resolve(builder.take());
          }
          yield builder.take();
        }
        const reading = { options: {}, anomalies: { no_ts_recv: 1 } } as unknown as Reading;
        const words: number[] = [];
        for await (const chunk of repairRecords(chunks(), reading)) words.push(...chunk);
        return [words, reading.anomalies];
      }
      expect(await repaired(length)).toEqual(await repaired(Infinity));
    },
  );
  await fc.assert(property, { numRuns: 200, endOnFailure: true });
});

describe("Databento's records", () => {
  const trade = { action: "T", flags: 0 };
  const mbp = (records: PlainRecord[]) =>
    saved(Buffer.concat([dbnHeader({ schema: 1 }), ...mbpRecords(records, 1)]));
  const eventEnds = async (...args: Parameters<typeof readAll>) =>
    secondsOf((await readAll(...args)).records.filter(({ flags }) => flags & 128));

  it("end a lone trade's event at its own time", async () => {
    const lone = [record(0), record(2, trade), record(8)];
    expect(await eventEnds(mbp(lone))).toEqual([0, 2, 8]);
    expect(await eventEnds(saved(dbnFile(lone)))).toEqual([0, 2, 8]);
    expect(await eventEnds(mbp(lone), { strict: true })).toEqual([0, 8]);
    expect((await readAll(mbp(lone))).anomalies).toEqual({ lone_trade: 1 });
    expect(await eventEnds(mbp([record(0), record(2, trade), record(2)]))).toEqual([0, 2]);
  });

  it("report an unreliable ts_recv, but not on a snapshot or a clear", async () => {
    const records = [
      record(0, { action: "R", flags: 8 }),
      record(0, { flags: 168 }),
      record(1, { flags: 136 }),
    ];
    expect((await readAll(saved(dbnFile(records)))).anomalies).toEqual({ bad_ts_recv: 1 });
  });

  it("report a trade that comes twice", async () => {
    const twice = [record(0), record(1, { action: "T" }), record(1, { action: "T" })];
    expect((await readAll(saved(dbnFile(twice)))).anomalies).toEqual({ repeated_trade: 1 });
  });

  it("date a snapshot with no ts_recv by the next live record", async () => {
    const snapshot = [
      record(-200_000, { flags: 40 }),
      record(-90, { side: "A", price: 3n * 10n ** 9n, flags: 168 }),
    ];
    const rows = databentoRows([...snapshot, record(5), record(6)], "pandas").map((row) => row.slice(1));
    expect(await fileRows(saved(csvOf(rows)))).toEqual([
      [5, 2],
      [6, 2],
    ]);
  });

  it("move a ts_recv that was saved in local time to UTC, across a change of the clocks", async () => {
    const records = [record(0, { flags: 168 }), record(1), record(2), record(7200)];
    const hours = [-4, -4, -4, -5];
    const local = databentoRows(
      records.map((one, index) => ({ ...one, time: one.time + BigInt(hours[index] * 3600e9) })),
      "pandas",
    );
    const rows = databentoRows(records, "pandas").map((row, index) => [
      local[index][0].replace("+00:00", ""),
      ...row.slice(1),
    ]);
    const read = await readAll(saved(csvOf(rows)));
    expect([secondsOf(read.records), read.anomalies]).toEqual([[0, 1, 2, 7200], { local_ts_recv: 4 }]);
    expect(secondsOf((await readAll(saved(csvOf(rows)), { strict: true })).records)[0]).toBe(-4 * 3600);
  });
});

describe("a halt", () => {
  const actions = async (...args: Parameters<typeof readAll>) => {
    const { records, anomalies } = await readAll(...args);
    return [records.map(({ action }) => action).join(""), anomalies.trading_halt];
  };
  const add = (id: number) => itchMessage("A", at(id), [[id, 8], "B", [1, 4], "ACME    ", [10_000, 4]]);
  const state = (letter: string, locate = 1) =>
    itchMessage("H", at(1), ["ACME    ", letter, "     "], locate);

  it("runs in ITCH through its quotation period, and the day's end is one too", async () => {
    const day = [
      state("T"),
      state("H", 2),
      add(1),
      state("P"),
      state("Q"),
      add(2),
      state("T"),
      itchMessage("S", at(9), ["E"], 0),
    ];
    expect(await actions(saved(Buffer.concat(day)))).toEqual(["AHAOH", 1]);
  });

  it("from before the first order is not lost", async () => {
    expect(await actions(saved(Buffer.concat([state("H"), add(1), state("T")])))).toEqual(["HAO", 1]);
  });

  it("is read from LOBSTER and from a mapped table", async () => {
    const lobster = [-1, 0, 1].map((price) => `34201,7,0,0,${price},-1\n`).join("");
    expect(await actions(saved(lobster))).toEqual(["HHO", 1]);
    expect(await actions(saved(orderTable("0,halt,,,,", "1,resume,,,,")), mapped())).toEqual(["HO", 1]);
  });

  const changes = [
    [8, "N"],
    [1, "N"],
    [7, "Y"],
    [14, "~"],
    [12, "N"],
  ] as const;
  const statuses = changes.map(([action, trading]) => {
    const status = anyRecord(0x12, 40, { time: at(1) });
    status.writeBigUInt64LE(at(1), 16);
    status.writeUInt16LE(action, 24);
    status.write(trading, 30);
    return status;
  });

  it("is read from Databento's status records, among a book's or in a file of their own", async () => {
    const mixed = Buffer.concat([dbnHeader({ schema: 0xffff }), mboRecord(record(0)), ...statuses]);
    expect(await actions(saved(mixed))).toEqual(["AHOH", 1]);
    const hd = { ts_event: String(at(1)), rtype: 18, publisher_id: 2, instrument_id: 7 };
    const lines = changes.map(([action, is_trading]) =>
      JSON.stringify({ ts_recv: hd.ts_event, hd, action, is_trading }),
    );
    const order = JSON.stringify({
      ts_recv: hd.ts_event,
      hd: { ...hd, rtype: 160 },
      action: "A",
      side: "B",
      price: "1.5",
      size: 1,
      order_id: "1",
      flags: 128,
    });
    expect(await actions(saved([order, ...lines].join("\n")))).toEqual(["AHOH", 1]);
    for (const own of [lines.join("\n"), Buffer.concat([dbnHeader({ schema: 11 }), ...statuses])]) {
      expect(await actions(saved(own), { beside: true })).toEqual(["HHOH", 1]);
      await expect(readAll(saved(own))).rejects.toThrow(/no order book/);
    }
  });
});

describe("ITCH", () => {
  it("may end with a message of length zero", async () => {
    const whole = itchFile(messages);
    expect(await readAll(saved(Buffer.concat([whole, Buffer.alloc(2)])))).toEqual(
      await readAll(saved(whole)),
    );
    await expect(readAll(saved(Buffer.concat([whole, Buffer.of(0, 36)])))).rejects.toThrow(/truncated/);
  });

  it("drops an execution that its match number shows to be a repeat", async () => {
    const add = itchMessage("A", OPEN, [[1, 8], "B", [9, 4], "ACME    ", [10_000, 4]]);
    const executed = (match: number) =>
      itchMessage("E", OPEN, [
        [1, 8],
        [2, 4],
        [match, 8],
      ]);
    const { records, anomalies } = await readAll(
      saved(Buffer.concat([add, executed(5), executed(6), executed(5)])),
    );
    expect([brief(records).filter((one) => one.startsWith("T")), anomalies]).toEqual([
      ["T A 1 2", "T A 1 2"],
      { duplicate_trade: 1 },
    ]);
  });
});

it.each([
  ["ITCH", (part: typeof messages) => itchFile(part)],
  ["LOBSTER", (part: typeof messages) => csvOf(lobsterRows(part))],
  [
    "MBP-10",
    (part: typeof messages, from: number) => {
      const skipped = asMbo(messages.slice(0, from)).length;
      return Buffer.concat([
        dbnHeader({ schema: 2 }),
        ...mbpRecords(asMbo(messages), 10).slice(skipped, skipped + asMbo(part).length),
      ]);
    },
  ],
])("a file of %s takes up the reader's state where the last one left it", async (_, write) => {
  const carried = new Map<string, unknown>();
  const first = await readAll(saved(write(messages.slice(0, 60), 0)), { carried });
  const second = await readAll(saved(write(messages.slice(60), 60)), { carried });
  expect([...first.records, ...second.records]).toEqual((await readAll(saved(write(messages, 0)))).records);
});
