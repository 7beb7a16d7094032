import { crc32, deflateRawSync } from "node:zlib";
import { Random } from "../../../../engine/random.js";

export type Pair = [price: string, size: string];

/** One exchange message, at a time in milliseconds. The first is the snapshot. */
export type Step =
  | { ms: number; bids: Pair[]; asks: Pair[]; book: { bids: Pair[]; asks: Pair[] } }
  | { ms: number; trade: Pair; buy: boolean };

export const START_MS = Date.parse("2024-03-01T00:00:00Z");

/** A book of at most 12 levels a side, whose best levels are traded now and then. */
export function levelMarket(length: number, seed = 5): Step[] {
  const random = new Random(seed, "levels");
  const sides = [new Map<number, number>(), new Map<number, number>()];
  const pair = (side: number, tick: number): Pair => [
    ((612_340 + (side === 0 ? -tick : tick)) / 10).toFixed(1),
    ((sides[side].get(tick) ?? 0) / 1000).toFixed(3),
  ];
  const ticksOf = (side: number) => [...sides[side].keys()].sort((a, b) => a - b);
  const book = () => ({
    bids: ticksOf(0).map((tick) => pair(0, tick)),
    asks: ticksOf(1).map((tick) => pair(1, tick)),
  });
  for (const side of sides) for (let tick = 2; tick < 8; tick++) side.set(tick, 1 + random.below(5000));
  let ms = START_MS + 100;
  const steps: Step[] = [{ ms, ...book(), book: book() }];
  while (steps.length < length) {
    ms += 1 + random.below(400);
    const changes: Pair[][] = [[], []];
    for (const side of random.chance(0.3) ? [0, 1] : [random.below(2)]) {
      const trades = changes[0].length === 0 && random.chance(0.25);
      const tick = trades ? ticksOf(side)[0] : 1 + random.below(12);
      const before = sides[side].get(tick) ?? 0;
      const mayEmpty = before > 0 && sides[side].size > 3 && random.chance(0.5);
      const size = mayEmpty
        ? 0
        : trades && before > 1
          ? 1 + random.below(before - 1)
          : before + 1 + random.below(900);
      if (trades && size < before)
        steps.push({
          ms,
          trade: [pair(side, tick)[0], ((before - size) / 1000).toFixed(3)],
          buy: side === 1,
        });
      if (size > 0) sides[side].set(tick, size);
      else sides[side].delete(tick);
      changes[side].push(pair(side, tick));
    }
    steps.push({ ms, bids: changes[0], asks: changes[1], book: book() });
  }
  return steps;
}

export const lines = (rows: unknown[]) => `${rows.map(String).join("\n")}\n`;
const changesOf = (steps: Step[]) => steps.filter((step) => "book" in step);
const tradesOf = (steps: Step[]) => steps.filter((step) => "trade" in step);
const tardisStart = (ms: number) => ["venue", "BTCUSDT", (ms - 3) * 1000, ms * 1000];
const TARDIS_START = "exchange,symbol,timestamp,local_timestamp";

export const tardisUpdates = (steps: Step[]) =>
  lines([
    `${TARDIS_START},is_snapshot,side,price,amount`,
    ...changesOf(steps).flatMap(({ ms, bids, asks }) =>
      [...bids.map((one) => ["bid", one]), ...asks.map((one) => ["ask", one])].map((level) => [
        ...[tardisStart(ms), ms === START_MS + 100, level],
      ]),
    ),
  ]);

export const tardisTrades = (steps: Step[]) =>
  lines([
    `${TARDIS_START},id,side,price,amount`,
    ...tradesOf(steps).map(({ ms, buy, trade }) => [
      tardisStart(ms),
      `t-${ms}-${buy}`,
      buy ? "buy" : "sell",
      trade,
    ]),
  ]);

export function tardisSnapshots(steps: Step[], depth: number) {
  const levels = [...Array(depth).keys()];
  const names = levels.map((at) =>
    ["asks", "bids"].map((side) => `${side}[${at}].price,${side}[${at}].amount`),
  );
  return lines([
    [TARDIS_START, names],
    ...changesOf(steps).map(({ ms, book }) => [
      tardisStart(ms),
      levels.map((at) => [book.asks.at(at) ?? ",", book.bids.at(at) ?? ","]),
    ]),
  ]);
}

export const tardisQuotes = (steps: Step[]) =>
  lines([
    `${TARDIS_START},ask_amount,ask_price,bid_price,bid_amount`,
    ...changesOf(steps).map(({ ms, book }) => [tardisStart(ms), book.asks[0].toReversed(), book.bids[0]]),
  ]);

export function binanceMessages(steps: Step[], market: "spot" | "usd-m" | "coin-m", { bare = false } = {}) {
  let id = 1000;
  return steps.map((step, index) => {
    const [E, s] = [step.ms, "BTCUSDT"];
    const wrap = (stream: string, data: object) => (bare ? data : { stream: `btcusdt@${stream}`, data });
    if ("trade" in step) {
      const [p, q] = step.trade;
      const numbered = market === "coin-m" ? { e: "aggTrade", a: index } : { e: "trade", t: index };
      return wrap(numbered.e, { ...numbered, E, s, p, q, T: E, m: !step.buy });
    }
    const { bids, asks } = step;
    const extras = { spot: {}, "usd-m": { E, T: E }, "coin-m": { E, T: E, symbol: s } }[market];
    if (index === 0) return { lastUpdateId: id, ...extras, bids, asks };
    const ids = market === "spot" ? { U: id + 1, u: (id += 2) } : { pu: id, U: id + 7, u: (id += 20) };
    return wrap("depth@100ms", { e: "depthUpdate", E, s, ...ids, b: bids, a: asks });
  });
}

export function bybitMessages(steps: Step[]) {
  let u = 70;
  return steps.map((step, index) => {
    const [ts, s] = [step.ms, "BTCUSDT"];
    if ("trade" in step) {
      const [p, v] = step.trade;
      const data = [{ T: ts, s, S: step.buy ? "Buy" : "Sell", v, p, i: `t${index}`, BT: false }];
      return { topic: `publicTrade.${s}`, type: "snapshot", ts, data };
    }
    const data = { s, b: step.bids, a: step.asks, u: u++, seq: 9 * index };
    return { topic: `orderbook.500.${s}`, type: index === 0 ? "snapshot" : "delta", ts, data, cts: ts - 1 };
  });
}

/** A line for each message, after whatever `stamp` makes of its step's time. */
export const capture = (steps: Step[], messages: object[], stamp = (ms: number) => `${ms}000 `) =>
  lines(messages.map((message, at) => stamp(steps[at].ms) + JSON.stringify(message)));

export function binanceDepthCsv(steps: Step[], type: "snap" | "set") {
  const rows = changesOf(steps).flatMap(({ ms, bids, asks }, at) =>
    [...bids.map((one) => ["b", type, one]), ...asks.map((one) => ["a", type, one])]
      .filter(() => (at === 0) === (type === "snap"))
      .map((level) => ["BTCUSDT", ms, 10 * at + 95, 10 * at + 100, level, at === 0 ? -1 : 10 * at + 90]),
  );
  return lines(["symbol,timestamp,first_update_id,last_update_id,side,update_type,price,qty,pu", ...rows]);
}

/** Binance's spot download, which has no header. */
export const binanceTradesCsv = (steps: Step[]) =>
  lines(
    tradesOf(steps).map(({ ms, buy, trade }, at) => [
      at + 1,
      trade,
      "1.5",
      ms,
      buy ? "False" : "True",
      "True",
    ]),
  );

/** After PKWARE's APPNOTE: each member with its header, then the central directory and its end record. */
export function zipOf(files: Record<string, string | Buffer>) {
  const fields = (...values: [bytes: 2 | 4, value: number][]) =>
    Buffer.concat(
      values.map(([bytes, value]) => {
        const field = Buffer.alloc(bytes);
        field.writeUIntLE(value, 0, bytes);
        return field;
      }),
    );
  let body = Buffer.alloc(0);
  let directory = Buffer.alloc(0);
  for (const [text, content] of Object.entries(files)) {
    const [name, packed] = [Buffer.from(text), deflateRawSync(content)];
    const sizes = fields([4, crc32(content)], [4, packed.length], [4, Buffer.byteLength(content)]);
    const shared = Buffer.concat([
      fields([2, 20], [2, 0x800], [2, 8], [4, 0x210000]),
      sizes,
      fields([4, name.length]),
    ]);
    const place = fields([2, 0], [4, 0], [4, 0], [4, body.length]);
    directory = Buffer.concat([directory, fields([4, 0x02014b50], [2, 20]), shared, place, name]);
    body = Buffer.concat([body, fields([4, 0x04034b50]), shared, name, packed]);
  }
  const count = Object.keys(files).length;
  const end = fields(
    [4, 0x06054b50],
    [4, 0],
    [2, count],
    [2, count],
    [4, directory.length],
    [4, body.length],
    [2, 0],
  );
  return Buffer.concat([body, directory, end]);
}
