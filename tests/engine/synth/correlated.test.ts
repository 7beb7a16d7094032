import { describe, expect, it } from "vitest";
import { booksOf, type MarketOptions, marketSettings } from "../../../engine/synth/market-options.js";
import { openMarketDay } from "../../../engine/synth/signal-gain.js";
import { writeMarket } from "../../../engine/synth/write-market.js";
import { scratchFolder } from "../../support/folders.js";

const SECONDS = 10_000;

/** Each book's move in each second. A correlation of them has a standard error of about 0.01. */
function movesOf(options: MarketOptions) {
  return booksOf(marketSettings({ eventRate: 2, ...options })).map((book) => {
    const day = openMarketDay(book, 0);
    return Array.from({ length: SECONDS }, (_, second) => {
      const before = day.exchange.mid;
      day.runUntil(second + 1);
      day.tape.take();
      return day.exchange.mid - before;
    });
  });
}

/** Of `x` with `y` this many seconds later. */
function correlation(x: number[], y: number[], lag: number) {
  const product = (a: number[], b: number[]) => a.reduce((sum, value, i) => sum + value * (b[i] ?? 0), 0);
  return product(x, y.slice(lag)) / Math.sqrt(product(x, x) * product(y, y));
}

describe("a correlated market", () => {
  it.each([0, 0.5, 0.9])(
    "has books whose moves correlate at %s, and predict neither each other nor themselves",
    (asked) => {
      const [a, b] = movesOf({ instruments: 2, correlation: asked });
      expect(correlation(a, b, 0)).toBeCloseTo(asked, 1);
      for (const [x, y] of [
        [a, b],
        [b, a],
        [a, a],
      ])
        for (const lag of [1, 2]) expect(correlation(x, y, lag)).toBeCloseTo(0, 1);
    },
  );

  it("has a leader that the follower copies after the lead, and at no other lag", () => {
    const [leader, follower] = movesOf({ leadS: 2, correlation: 0.7 });
    for (const lag of [0, 1, 2, 3])
      expect(correlation(leader, follower, lag)).toBeCloseTo(lag === 2 ? 0.7 : 0, 1);
    expect(correlation(follower, leader, 2)).toBeCloseTo(0, 1);
  });

  it("is not written among another market's files", async () => {
    const options = { directory: scratchFolder(), days: 1, durationS: 5 };
    await writeMarket({ ...options, instruments: 3 });
    await expect(writeMarket({ ...options, instruments: 2 })).rejects.toThrow(/a market of other books/);
    await expect(writeMarket(options)).rejects.toThrow(/a market of other books/);
  });
});
