import { expect, it } from "vitest";
import { hintFor } from "../../../agent/prompt/hints.js";
import type { MarketSummary } from "../../../agent/prompt/market-summary/market-summary.js";

const hints = (...data: [MarketSummary?, Parameters<typeof hintFor>[2]?]) =>
  [...new Set(Array.from({ length: 200 }, (_, seed) => hintFor(seed, ...data)))].join("\n");

it("hints ask only for what the data holds", () => {
  const eventsPerSecond = { add: 5, cancel: 4, modify: 0, trade: 1 };
  expect(hints()).toMatch(/modifies/);
  expect(hints({ eventsPerSecond, levels: 1, agedShare: 1 } as MarketSummary)).not.toMatch(
    /modifies|beyond the best/,
  );
  const quotes = { orders: false, orderCounts: false, flow: true, trades: false };
  expect(hints(undefined, quotes)).not.toMatch(/order|queue|trade|hit/);
});
