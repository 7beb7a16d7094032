import { describe, expect, it } from "vitest";
import { anyRecord, dbnHeader } from "./dbn-writer.js";
import { OPEN } from "./market.js";
import { afterEach, brief, readAll, refusal, saved } from "./read.js";
import { csvOf } from "./writers.js";

const NO_TIME = 2n ** 64n - 1n;
const QUOTES = [
  { action: "A", publisher: 30, bid: 10, bidSize: 5, ask: 12, askSize: 7 },
  { action: "T", publisher: 22, bid: 10, bidSize: 5, ask: 12, askSize: 7 },
  { action: "T", publisher: 25, bid: 11, bidSize: 1, ask: 12, askSize: 4 },
];
const SCHEMAS = [
  { name: "cmbp-1", code: 14, rtype: 0xb1, consolidated: true, sampled: false, quotes: QUOTES },
  { name: "tcbbo", code: 17, rtype: 0xc2, consolidated: true, sampled: false, quotes: QUOTES.slice(1) },
  { name: "cbbo-1s", code: 15, rtype: 0xc0, consolidated: true, sampled: true, quotes: QUOTES },
  { name: "cbbo-1m", code: 16, rtype: 0xc1, consolidated: true, sampled: true, quotes: QUOTES },
  { name: "bbo-1s", code: 18, rtype: 0xc3, consolidated: false, sampled: true, quotes: QUOTES },
  { name: "bbo-1m", code: 19, rtype: 0xc4, consolidated: false, sampled: true, quotes: QUOTES },
];
const raw = (price: number) => BigInt(price * 1e9);

/** The schema's file in DBN, CSV and JSON Lines. A consolidated level has venues where others have counts. */
function filesOf({ code, rtype, consolidated, sampled, quotes }: (typeof SCHEMAS)[0]) {
  const records = quotes.map(({ action, publisher, bid, bidSize, ask, askSize }, at) => {
    const time = OPEN + BigInt(at * 1e9);
    const hd = {
      ts_event: sampled ? NO_TIME : time,
      rtype,
      publisher_id: sampled ? 30 : publisher,
      instrument_id: 7,
    };
    const trade = { ...(sampled ? {} : { action }), side: "B", price: raw(12), size: 3, flags: 128 };
    const last = consolidated ? { bid_pb: 21, ask_pb: 23 } : { bid_ct: 21, ask_ct: 23 };
    const level = { bid_px: raw(bid), ask_px: raw(ask), bid_sz: bidSize, ask_sz: askSize, ...last };

    const bytes = anyRecord(rtype, 80, { time: hd.ts_event, publisher: hd.publisher_id });
    bytes.writeBigInt64LE(trade.price, 16);
    bytes.writeUInt32LE(trade.size, 24);
    bytes.write(`${sampled ? "\0" : action}B\x80`, 28, "latin1");
    bytes.writeBigUInt64LE(time, 32);
    [level.bid_px, level.ask_px].forEach((price, side) => bytes.writeBigInt64LE(price, 48 + 8 * side));
    [bidSize, askSize, 21, 23].forEach((value, index) => bytes.writeUInt32LE(value, 64 + 4 * index));
    const numbered = Object.fromEntries(Object.entries(level).map(([key, value]) => [`${key}_00`, value]));
    return {
      bytes,
      flat: { ts_recv: time, ...hd, ...trade, ...numbered },
      nested: { ts_recv: time, hd, ...trade, levels: [level] },
    };
  });
  const json = (value: object) =>
    JSON.stringify(value, (_, one: unknown) => (typeof one === "bigint" ? String(one) : one));
  return [
    Buffer.concat([dbnHeader({ schema: code }), ...records.map(({ bytes }) => bytes)]),
    csvOf([Object.keys(records[0].flat), ...records.map(({ flat }) => Object.values(flat))]),
    records.map(({ nested }) => json(nested)).join("\n"),
  ];
}

describe.each(SCHEMAS)("Databento's $name", (schema) => {
  const paths = filesOf(schema).map((content) => saved(content));

  it("is one book with each record's quotes, whichever venue traded", async () => {
    const count = schema.consolidated ? 0 : 21;
    for (const path of paths) {
      const read = await afterEach(path, ({ bids, asks }) => [
        bids.price(0),
        bids.size(0),
        asks.price(0),
        asks.size(0),
        bids.count(0),
      ]);
      expect(read.seen).toEqual(
        schema.quotes.map(({ bid, bidSize, ask, askSize }) => [bid, bidSize, ask, askSize, count]),
      );
      expect(read.anomalies).toEqual({});
    }
  });

  it("gives the same records in every form, with trades unless it is sampled", async () => {
    const [dbn, ...texts] = await Promise.all(paths.map((path) => readAll(path)));
    for (const text of texts) expect(text).toEqual(dbn);
    const trades = brief(dbn.records).filter((one) => one.startsWith("T"));
    expect(trades).toEqual(schema.sampled ? [] : ["T B 12 3", "T B 12 3"]);
  });
});

it("refuses sampled quotes that have lost ts_recv, which alone dates them", async () => {
  const csv = String(filesOf(SCHEMAS[4])[1]).replace(/^[^,]*,/gm, "");
  expect(await refusal(csv)).toMatch(/no column ts_recv/);
});

it("reads the schema of trades only beside a book", async () => {
  const [dbn, csv] = filesOf({ ...SCHEMAS[1], code: 4, rtype: 0, quotes: [QUOTES[1]] });
  for (const content of [dbn, String(csv).replace(/(,[^,\n]*){6}$/gm, "")]) {
    expect(brief((await readAll(saved(content), { beside: true })).records)).toEqual(["T B 12 3"]);
    expect(await refusal(content)).toMatch(/no order book/);
  }
});
