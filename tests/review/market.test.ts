import fc from "fast-check";
import { describe, expect, it } from "vitest";
import type { BookStream } from "../../engine/data/records/book-stream.js";
import { RecordBuilder, type RecordFields } from "../../engine/data/records/record-builder.js";
import { ADD, ASK, BID, FILL, RECORD_WORDS, TRADE } from "../../engine/data/records/record.js";
import { visitCompleteEvents } from "../../review/market/complete-events.js";
import { byColumn, extremesOf, seriesWindow } from "../../review/market/series.js";
import { tradeBars } from "../../review/market/trade-bars.js";
import { histogramOf } from "../../review/sheet/histogram.js";

const ORIGIN = 1_704_067_200_000_000_000n;
const at = (seconds: number) => ORIGIN + BigInt(Math.round(seconds * 1e9));
const seriesOf = (values: ArrayLike<number>) => byColumn(() => Float64Array.from(values));

/** One record to a chunk, in memory that is reused, as a reader's is. */
function streamOf(records: RecordFields[]): BookStream {
  const builder = new RecordBuilder();
  for (const record of records) builder.add(record);
  const words = builder.take();
  async function* chunks() {
    const chunk = new Int32Array(RECORD_WORDS);
    for (let from = 0; from < words.length; from += RECORD_WORDS) {
      chunk.set(words.subarray(from, from + RECORD_WORDS));
      yield chunk;
    }
  }
  return { name: "test", sizeScale: 1, chunks: chunks(), anomalies: () => ({}) };
}

describe("downsampling", () => {
  it("keeps each point's first, last, extremes and sum, and covers what was asked for", () => {
    const values = fc.array(fc.integer({ min: -99, max: 99 }), { minLength: 1, maxLength: 400, size: "max" });
    fc.assert(
      fc.property(
        values,
        fc.nat(),
        fc.nat(400),
        fc.integer({ min: 1, max: 20 }),
        (bars, place, width, points) => {
          const from = place % bars.length;
          const to = from + 1 + width;
          const { first, stride, columns } = seriesWindow(seriesOf(bars), from, to, points);
          const count = columns.open.length;
          expect(count).toBeLessThanOrEqual(3 * points + 1);
          expect(first).toBeLessThanOrEqual(from);
          expect(first + count * stride).toBeGreaterThanOrEqual(Math.min(to, bars.length));
          const runs = columns.open.map((_, i) => bars.slice(first + i * stride, first + (i + 1) * stride));
          expect(columns).toMatchObject({
            open: runs.map((run) => run[0]),
            close: runs.map((run) => run.at(-1)),
            high: runs.map((run) => Math.max(...run)),
            valueLow: runs.map((run) => Math.min(...run)),
            volume: runs.map((run) => run.reduce((sum, each) => sum + each)),
          });
        },
      ),
    );
  });

  it("keeps a spike among missing values", () => {
    const values = new Float64Array(100_000).fill(NaN);
    values[77_777] = 5;
    const { columns } = seriesWindow(seriesOf(values), 0, values.length, 100);
    expect(columns.valueHigh.filter(Number.isFinite)).toEqual([5]);
  });

  it("marks an episode once, and never the value at which the feature rests", () => {
    const values = new Float64Array(400);
    values.set([8, 9, 8], 100);
    values.set([5], 300);
    values.set([-4], 200);
    expect(extremesOf(seriesOf(values), 4)).toEqual([
      { bar: 101, value: 9, side: "high" },
      { bar: 300, value: 5, side: "high" },
      { bar: 200, value: -4, side: "low" },
    ]);
    expect(extremesOf(seriesOf([NaN, NaN]), 2)).toEqual([]);
  });
});

describe("reading the market", () => {
  const trade = (seconds: number, price: number, size: number, more = {}) => ({
    time: at(seconds),
    action: TRADE,
    side: BID,
    price,
    size,
    ...more,
  });

  it("sees nothing of an event that is incomplete at the time", async () => {
    const records = [
      { time: at(1), action: ADD, side: ASK, price: 10, size: 1 },
      trade(2, 10, 1, { flags: 0 }),
      { time: at(4), action: FILL, side: ASK, price: 10, size: 1 },
    ];
    const seenBy = async (seconds: number) => {
      const seen: number[][] = [];
      await visitCompleteEvents(streamOf(records), ORIGIN, at(seconds), (_, __, ...times) =>
        seen.push(times.map((time) => time / 1e9)),
      );
      return seen;
    };
    expect(await seenBy(3.999999999)).toEqual([[1, 1]]);
    expect(await seenBy(4)).toEqual([
      [1, 1],
      [2, 4],
      [4, 4],
    ]);
  });

  it("makes bars of the trades in the periods, and counts no fill as volume", async () => {
    const records = [
      trade(5, 99, 9),
      trade(11, 10, 1),
      { time: at(11), action: FILL, side: ASK, price: 10, size: 1 },
      trade(12, 12, 2),
      trade(19, 9, 4),
      trade(25, 99, 9),
      trade(31, 11, 8),
      trade(35, 99, 9),
    ];
    const periods = [
      { from: 10, to: 20 },
      { from: 30, to: 35 },
    ];
    expect(
      await tradeBars(streamOf(records), ORIGIN, periods, { kind: "time", size: 10, heikinAshi: false }),
    ).toMatchObject([
      { start: 10, open: 10, high: 12, low: 9, close: 9, volume: 7 },
      { start: 30, open: 11, high: 11, low: 11, close: 11, volume: 8 },
    ]);
  });
});

describe("a histogram", () => {
  it("shows the rare values of a feature that is nearly always zero", () => {
    const { low, high, shares } = histogramOf({ values: [-3, 0, 3], weights: [1, 998, 1] })!;
    expect([low, high, shares[0], shares[20], shares[40]]).toEqual([-3, 3, 0.001, 0.998, 0.001]);
  });

  it("has a range even for a constant", () => {
    expect(histogramOf({ values: [2], weights: [5] })).toMatchObject({ low: 1, high: 3, median: 2 });
  });
});
