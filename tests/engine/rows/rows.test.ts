import fc from "fast-check";
import { beforeAll, describe, expect, it } from "vitest";
import { type RecordFields } from "../../../engine/data/records/record-builder.js";
import {
  ADD,
  ASK,
  BID,
  CANCEL,
  CLEAR,
  F_LAST,
  F_SNAPSHOT,
  KIND_CONTINUES,
} from "../../../engine/data/records/record.js";
import type { FeatureColumn } from "../../../engine/replay/runtime/feature-module.js";
import { scratchPool } from "../../support/pool.js";
import { addedSize, columnOf } from "./features.js";
import { at, OPENING, quote, rowsOf } from "./scripted-rows.js";

const pool = scratchPool();
let added: FeatureColumn;
let depth: FeatureColumn;
beforeAll(async () => {
  added = await addedSize(pool);
  depth = await columnOf(pool, "depth", `return { value: (book) => book.bidDepth(3) - book.askDepth(50) };`);
});

describe("rows", () => {
  const step = fc.record({
    waitMs: fc.constantFrom(0, 0, 250, 500, 1000, 3000, 7000),
    kind: fc.constantFrom("add", "add", "add", "add", "add", "add", "cancel", "cancel", "cancel", "clear"),
    isBid: fc.boolean(),
    offset: fc.integer({ min: -1, max: 6 }),
    size: fc.integer({ min: 1, max: 9 }),
    last: fc.constantFrom(true, true, false),
  });

  it.each([1500, "event"] as const)(
    "sampled at %s match the definition, worked by brute force",
    async (sample) => {
      let compared = 0;
      const property = fc.asyncProperty(fc.array(step, { minLength: 20, maxLength: 80 }), async (steps) => {
        const records: RecordFields[] = [];
        const events: { ms: number; mid: number; values: number[]; clears: number }[] = [];
        let orders: { orderId: number; side: number; price: number; size: number }[] = [];
        let [ms, total, clears] = [0, 0, 0];
        for (const [orderId, { waitMs, kind, isBid, offset, size, last }] of steps.entries()) {
          ms += waitMs;
          const common = { time: at(ms / 1000), flags: last ? F_LAST : 0 };
          if (kind === "clear") {
            records.push({ ...common, action: CLEAR });
            [orders, total, clears] = [[], 0, clears + 1];
          } else if (kind === "cancel" && orders.length > 0) {
            records.push({ ...common, action: CANCEL, ...orders.splice(size % orders.length, 1)[0] });
          } else {
            orders.push({
              orderId,
              side: isBid ? BID : ASK,
              price: isBid ? 99 - offset : 100 + offset,
              size,
            });
            records.push({ ...common, action: ADD, ...orders.at(-1) });
            total += size;
          }
          if (!last && kind !== "clear") continue;
          const [bids, asks] = [BID, ASK].map((side) => orders.filter((order) => order.side === side));
          const bidPrices = [...new Set(bids.map((order) => order.price))].sort((a, b) => b - a);
          const ask = Math.min(...asks.map((order) => order.price));
          const sum = (some: typeof orders) => some.reduce((all, order) => all + order.size, 0);
          const near = bids.filter((order) => bidPrices.indexOf(order.price) < 3);
          const mid = asks.length > 0 && bidPrices[0] < ask ? (bidPrices[0] + ask) / 2 : NaN;
          events.push({ ms, mid, values: [total, sum(near) - sum(asks)], clears });
        }

        const end = events.at(-1)?.ms ?? -1;
        const asOf = (time: number) => events.findLast((event) => event.ms <= time);
        const clock = Array.from({ length: Math.floor(end / 1500) + 1 }, (_, index) => index * 1500);
        const moments =
          sample === "event"
            ? events.map((now) => ({ time: now.ms, now }))
            : clock.map((time) => ({ time, now: asOf(time) }));
        const expected = moments.flatMap(({ time, now }) => {
          if (!now || Number.isNaN(now.mid) || time - now.ms > 4000) return [];
          const targets = [1000, 5000].map((horizon) => {
            const later = asOf(time + horizon)!;
            return time + horizon > end || later.clears !== now.clears ? NaN : later.mid - now.mid;
          });
          return [[time / 1000, now.mid, ...now.values, ...targets]];
        });
        const period = sample === "event" ? sample : sample * 1e6;
        const { rows } = await rowsOf(records, {
          clock: { period, maxGapS: 4, maxSpreadBps: "off" },
          read: { strict: true },
          columns: [added, depth],
          horizonsS: [1, 5],
        });
        expect(rows).toEqual(expected);
        compared += rows.length;
      });
      await fc.assert(property, { numRuns: 200 });
      expect(compared).toBeGreaterThan(1000);
    },
  );

  it("give returns in basis points of the logarithm", async () => {
    const { rows } = await rowsOf([...OPENING, quote(1, BID, 100, 3)], { horizonsS: [1], targetUnit: "bps" });
    expect(rows[0][2]).toBeCloseTo(49.8754151, 6);
    expect(rows[1][2]).toBeNaN();
  });

  it("fall on multiples of the period since the epoch, not since midnight", async () => {
    // 1,700,006,400 leaves 1 when divided by 7.
    const { rows } = await rowsOf([...OPENING, quote(20, BID, 1, 3)], {
      clock: { period: 7e9, maxGapS: 600 },
    });
    expect(rows.map(([time]) => time)).toEqual([6, 13, 20]);
  });

  it("are the same for a snapshot with or without its clear and its closing flag", async () => {
    const snapshot = (seconds: number, bid: number, tidy: boolean) => [
      ...(tidy ? [{ time: at(seconds), action: CLEAR, flags: F_SNAPSHOT }] : []),
      quote(seconds, BID, bid, 1, { flags: F_SNAPSHOT }),
      quote(seconds, ASK, 101, 2, { flags: F_SNAPSHOT | (tidy ? F_LAST : 0) }),
      quote(seconds + 1, BID, 100, 3),
    ];
    for (const tidy of [true, false]) {
      const { rows } = await rowsOf([...snapshot(0, 99, tidy), ...snapshot(3, 97, tidy)], {
        columns: [added],
        horizonsS: [1],
      });
      expect(rows).toEqual([
        [0, 100, 0, 0.5],
        [1, 100.5, 1, 0],
        [2, 100.5, 1, NaN],
        [3, 99, 0, 1.5],
        [4, 100.5, 1, NaN],
      ]);
    }
  });

  it("see nothing of an event that is longer than a chunk", async () => {
    const long = Array.from({ length: 70_000 }, (_, index) =>
      quote(1.5 + index / 20_000, BID, 1, 10 + index, { flags: 0 }),
    );
    const { rows } = await rowsOf([...OPENING, ...long, quote(6, BID, 1, 5)], { columns: [added] });
    expect(rows.at(-1)).toEqual([6, 100, 70_003]);
    expect(new Set(rows.slice(0, -1).map((row) => row[2]))).toEqual(new Set([2]));
  });

  it("all arrive when one silence holds more than the output does", async () => {
    const { rows } = await rowsOf([...OPENING, quote(100, BID, 100, 3)], {
      clock: { period: 1e6, maxGapS: 600 },
      horizonsS: [50],
    });
    expect(rows).toHaveLength(100_001);
    expect([rows[49_999], rows[50_000], rows[50_001]]).toEqual([
      [49.999, 100, 0],
      [50, 100, 0.5],
      [50.001, 100, NaN],
    ]);
  });

  it("owe nothing to records at or after `until`", async () => {
    const early = [...OPENING, quote(2, BID, 100, 3), quote(2.5, BID, 1, 4, { flags: 0 })];
    const request = { columns: [added], horizonsS: [1] };
    const cut = await rowsOf([...early, quote(4, ASK, 100.5, 5), quote(9, ASK, 102, 6)], {
      ...request,
      until: at(4),
    });
    expect(cut.rows).toEqual((await rowsOf(early, request)).rows);
    expect(cut.rows).toHaveLength(3);
  });

  it("keep exact times, targets and ages through a file of a year", async () => {
    const age = await columnOf(pool, "age", "return { value: (book) => book.askOrderAge(0, 0) };");
    const days = Array.from({ length: 365 }, (_, day) =>
      quote(86_400 * (day + 1) + 0.001, BID, 99 + (day + 1) / 256, 10 + day),
    );
    const request = { clock: { period: "event" as const, maxGapS: 1 }, columns: [age], horizonsS: [86_400] };
    const { rows, summary } = await rowsOf([...OPENING, ...days], request);
    expect(summary.span?.last).toBe(days[364].time);
    rows.slice(1, -1).forEach(([time, , seconds, target], day) => {
      expect([time, target]).toEqual([86_400 * (day + 1) + 0.001, 1 / 512]);
      expect(seconds).toBeCloseTo(time, 6);
    });
    expect(rows).toHaveLength(366);
  });

  it("count a record of the file once, however many the reader made of it", async () => {
    const { summary } = await rowsOf([
      quote(0, BID, 99, 1, { kind: KIND_CONTINUES, flags: 0 }),
      quote(0, ASK, 101, 2),
    ]);
    expect(summary.records).toBe(1);
  });

  it("refuse a time that leaps years ahead", async () => {
    await expect(rowsOf([...OPENING, quote(1e8, BID, 1, 3)])).rejects.toThrow(/test: more than 90 days/);
  });

  it.each([
    [[quote(0, BID, 99, 1)], {}, /never valid/],
    [[quote(0, BID, 99, 1, { flags: 0 })], {}, /F_LAST/],
    [[quote(0.2, BID, 99, 1), quote(0.4, ASK, 101, 2)], {}, /multiple of `sample`/],
    [OPENING, { window: { start: 1e12, end: 2e12, timezone: "UTC" } }, /start_time/],
  ])("say why there are none (%#)", async (records, request, reason) => {
    expect((await rowsOf(records, request)).summary.warnings).toEqual([expect.stringMatching(reason)]);
  });
});
