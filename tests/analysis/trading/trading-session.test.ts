import fc from "fast-check";
import { expect, it } from "vitest";
import { amountOf } from "../../../analysis/trading/orders/money.js";
import { PaperSession } from "../../../analysis/trading/paper-session.js";
import { TradingSession, type TradingSessionPlan } from "../../../analysis/trading/trading-session.js";
import { Int64, unsignedAt } from "../../../engine/data/records/int64.js";
import { PRICE, RECORD_WORDS, TS_RECV } from "../../../engine/data/records/record.js";
import { openingOf } from "../../../engine/synth/instrument.js";
import { marketStream } from "../../../engine/synth/market-stream.js";
import { bookStreamOf } from "../../support/book-stream.js";
import { termsOf } from "./script.js";

const ORIGIN = BigInt(openingOf(0).getTime()) * 1_000_000n;
const DURATION_S = 60;

async function recordsOf(seed: number) {
  const words: number[][] = [];
  for await (const chunk of marketStream({ seed, durationS: DURATION_S, eventRate: 40 }).chunks)
    words.push([...chunk]);
  return Int32Array.from(words.flat());
}
const MARKETS = await Promise.all([1, 2, 3].map(recordsOf));

const optional = <T>(...values: T[]) => fc.constantFrom<T | undefined>(undefined, ...values);
const scenario = fc.record({
  market: fc.constantFrom(...MARKETS.keys()),
  votes: fc.array(fc.constantFrom(-1, 0, 0, 0, 1), { minLength: DURATION_S, maxLength: DURATION_S }),
  keys: fc.record({
    order_type: fc.constantFrom("market", "limit"),
    size: fc.constantFrom(1, 7, 200),
    hold_s: fc.constantFrom(0.5, 3, 20),
    latency_ms: fc.constantFrom(0, 1, 300, 2500),
    expiry_s: optional(0.2, 5),
    stop_ticks: fc.constantFrom(1, 2, 50),
    stop_limit_ticks: optional(0, 1),
    max_volume_share: optional(0.3),
    fee_bps: fc.constantFrom(0, 1),
    slippage: optional({ model: "fixed_ticks", ticks: 1 }),
    limits: optional<object>({ max_loss: 3 }, { max_orders_per_s: 2 }, { cash: 20_000 }),
  }),
});

const planOf = (keys: Record<string, unknown>): TradingSessionPlan => ({
  scoring: {},
  rule: "any",
  variants: [{ terms: termsOf(keys), thresholds: [{ direction: 1, lower: -1, upper: 1 }] }],
  period: { from: 0, to: Infinity },
  recording: { intervalS: 1, curveStepS: 1, markoutsS: [1] },
});

async function play(
  { votes, keys }: { votes: number[]; keys: Record<string, unknown> },
  records: Int32Array,
  untilS?: number,
) {
  const session = new TradingSession(bookStreamOf("market", records), ORIGIN, planOf(keys));
  const times = Float64Array.from(votes, (_, second) => second * 1e9);
  await session.add({ origin: ORIGIN, times, mid: times, features: [Float64Array.from(votes)] });
  const result = await session.finish(untilS === undefined ? undefined : ORIGIN + BigInt(untilS * 1e9));
  return { fills: session.fills, ...result };
}

/** Every price from `time` on is doubled, which no order survives unchanged. */
function withAnotherFuture(records: Int32Array, time: number) {
  const changed = records.slice();
  const price = new Int64();
  for (let at = 0; at < changed.length; at += RECORD_WORDS) {
    if (unsignedAt(changed, at + TS_RECV) - ORIGIN < time) continue;
    price.setBigInt(unsignedAt(changed, at + PRICE) * 2n);
    changed.set([price.low, price.high], at + PRICE);
  }
  return changed;
}

it("reconciles cash, position and costs with the fills", async () => {
  const seen = new Set<string>();
  const property = fc.asyncProperty(scenario, async (each) => {
    const { fills, outcomes, recording } = await play(each, MARKETS[each.market]);
    // Prices are quarters and the fee is a ten-thousandth, so whole numbers hold every amount.
    const UNIT = 80_000;
    let [position, cash, gross, time] = [0, 0, 0, 0];
    for (const fill of fills) {
      const signed = fill.side === "buy" ? fill.size : -fill.size;
      position += signed;
      cash -= signed * fill.price * UNIT + fill.size * fill.price * 8 * each.keys.fee_bps;
      gross -= signed * fill.mid * UNIT;
      expect(fill.position).toBe(position);
      expect(Math.abs(position)).toBeLessThanOrEqual(each.keys.size);
      expect(fill.time).toBeGreaterThanOrEqual(time);
      expect(fill.slippage_cost).toBeGreaterThanOrEqual(0);
      time = fill.time;
      seen.add(`${fill.order_type} ${fill.liquidity}`);
    }
    const [{ net, costs }] = outcomes;
    expect(position).toBe(0);
    expect(amountOf(net)).toBe(cash / UNIT);
    expect(amountOf(net + costs.spread + costs.slippage + costs.fees)).toBe(gross / UNIT);
    expect(recording.curve.at(-1)?.net).toBe(net);
  });
  await fc.assert(property, { seed: 1, numRuns: 150 });
  expect([...seen]).toEqual(
    expect.arrayContaining(["market taker", "limit maker", "stop taker", "stop_limit taker"]),
  );
});

it("lets no fill depend on a later record or row", async () => {
  let compared = 0;
  const property = fc.asyncProperty(scenario, fc.nat(), async (each, pick) => {
    const records = MARKETS[each.market];
    const fills = (await play(each, records)).fills.filter(({ purpose }) => purpose !== "close_out");
    // The future changes one nanosecond after a fill.
    const cut = (fills.at(pick % fills.length)?.time ?? 0) + 1;
    const votes = each.votes.map((vote, second) => (second * 1e9 < cut ? vote : vote === 1 ? -1 : 1));
    const other = await play({ ...each, votes }, withAnotherFuture(records, cut));
    const before = fills.filter(({ time }) => time < cut);
    expect(other.fills.filter(({ time }) => time < cut)).toEqual(before);
    compared += before.length;
  });
  await fc.assert(property, { seed: 1, numRuns: 100 });
  expect(compared).toBeGreaterThan(300);
});

it("reads nothing from `until` on, even to close its position", async () => {
  const property = fc.asyncProperty(scenario, async (whole) => {
    const each = { ...whole, votes: whole.votes.slice(0, 30) };
    const records = MARKETS[each.market];
    let end = 0;
    while (unsignedAt(records, end + TS_RECV) - ORIGIN < 30e9) end += RECORD_WORDS;
    expect(await play(each, records, 30)).toEqual(await play(each, records.subarray(0, end)));
  });
  await fc.assert(property, { seed: 1, numRuns: 30 });
});

it("decides with the market at the row's own time, so that an entry arrives one latency later", async () => {
  const votes = Array.from({ length: DURATION_S }, (_, second) => Math.sign(second));
  const { fills } = await play({ votes, keys: { hold_s: 0.5, latency_ms: 1 } }, MARKETS[0]);
  const entries = fills.filter(({ purpose }) => purpose === "entry").map(({ time }) => time);
  expect(entries).toEqual(votes.flatMap((vote, second) => (vote ? [second * 1e9 + 1e6] : [])));
});

/** Pushes each second's records just before its row. */
async function push({ votes, keys }: Parameters<typeof play>[0], records: Int32Array, pauseAt = Infinity) {
  const session = new PaperSession(bookStreamOf("market", records), ORIGIN, planOf(keys));
  let at = 0;
  for (const [second, vote] of votes.entries()) {
    for (
      ;
      at < records.length && unsignedAt(records, at + TS_RECV) - ORIGIN <= second * 1e9;
      at += RECORD_WORDS
    )
      session.push(records.subarray(at, at + RECORD_WORDS));
    const times = Float64Array.of(second * 1e9);
    await session.add({ origin: ORIGIN, times, mid: times, features: [Float64Array.of(vote)] });
    if (second === pauseAt) session.pause(true);
  }
  session.push(records.subarray(at));
  await session.finish();
  return session.fills;
}

it("gives the same fills when its records are pushed one by one", async () => {
  const property = fc.asyncProperty(scenario, async (each) => {
    expect(await push(each, MARKETS[each.market])).toEqual((await play(each, MARKETS[each.market])).fills);
  });
  await fc.assert(property, { seed: 1, numRuns: 15 });
});

it("closes its position when paused, and enters no other", async () => {
  const fills = await push(
    { votes: Array(DURATION_S).fill(1), keys: { hold_s: 20, latency_ms: 1 } },
    MARKETS[0],
    30,
  );
  expect(fills.map(({ purpose, position }) => [purpose, position])).toEqual([
    ["entry", 1],
    ["exit", 0],
  ]);
  expect(fills[1].time / 1e9).toBeCloseTo(30, 1);
});
