import { describe, expect, it } from "vitest";
import { dataSection } from "../../../agent/prompt/data-section.js";
import { MEASURES, MEASURES_SOURCE } from "../../../agent/prompt/market-summary/measures.js";
import { MarketSummariser, SUMMARY_PERIOD_NS } from "../../../agent/prompt/market-summary/market-summary.js";
import { RecordBuilder } from "../../../engine/data/records/record-builder.js";
import { ADD, ASK, BID, CANCEL, TRADE } from "../../../engine/data/records/record.js";
import { bindFeature } from "../../../engine/registry/bind-feature.js";
import { loadModule } from "../../../engine/registry/load-module.js";
import { bookStreamOf } from "../../support/book-stream.js";
import { scratchPool } from "../../support/pool.js";
import { streamRows } from "../../support/stream-rows.js";

const pool = scratchPool();

const ROWS = { horizonsS: [5], targetUnit: "price" } as const;
const at = (seconds: number) => 1_700_000_000_000_000_000n + BigInt(Math.round(seconds * 1e9));

/** A still book with a tick of 0.05. Each second has two adds, their cancels and one trade of 3. */
function steadyMarket() {
  const builder = new RecordBuilder();
  const quotes = [
    [BID, 10, 4],
    [BID, 10, 6],
    [BID, 9.95, 1],
    [ASK, 10.1, 20],
    [ASK, 10.2, 1],
  ];
  quotes.forEach(([side, price, size], index) =>
    builder.add({ time: at(0), action: ADD, side, price, size, orderId: 1 + index }),
  );
  for (let second = 0; second < 60; second++) {
    const order = { time: at(second + 0.5), side: BID, price: 9, size: 1 };
    for (const action of [ADD, CANCEL])
      for (const orderId of [100, 101]) builder.add({ ...order, action, orderId });
    builder.add({ ...order, action: TRADE, price: 10.1, size: 3 });
  }
  return bookStreamOf("steady", builder.take());
}

describe("the market summary", () => {
  it("finds a market's tick, spread, depth and rates, over several files", async () => {
    const measures = await loadModule(MEASURES_SOURCE, pool);
    const columns = MEASURES.map((name, measure) => ({
      name,
      feature: bindFeature(measures, { measure }, () => undefined),
    }));
    const request = { ...ROWS, columns, clock: { period: SUMMARY_PERIOD_NS, maxGapS: 600 } };
    const summariser = new MarketSummariser(request);
    for (const market of [steadyMarket(), steadyMarket()]) {
      summariser.startFile();
      await streamRows(market, request, (batch) => summariser.add(batch));
    }
    expect(summariser.finish()).toEqual({
      tick: 0.05,
      spreadTicks: 2,
      tightShare: 0,
      levels: 2,
      topSize: 15,
      topOrders: 1.5,
      eventsPerSecond: { add: 2, cancel: 2, modify: 0, trade: 1 },
      meanTradeSize: 3,
      agedShare: 1,
      horizons: [{ seconds: 5, size: 0, zeroShare: 1 }],
      targetUnit: "price",
    });
  });

  it("says only the horizon where there were no rows", () => {
    expect(dataSection(new MarketSummariser(ROWS).finish()).match(/^- .*/gm)).toEqual([
      "- Your feature is judged on the return over the next 5 s.",
    ]);
  });
});
