import { describe, expect, it } from "vitest";
import { simulationFigures } from "../../../analysis/trading/results/figures.js";
import { outcomeOf } from "../../../analysis/trading/results/outcome.js";
import { Recorder } from "../../../analysis/trading/results/recorder.js";
import type { Vote } from "../../../analysis/trading/strategy/thresholds.js";
import { Trader } from "../../../analysis/trading/strategy/trader.js";
import { add, BUY, cancel, hit, MS, OPENING, scriptedMarket, SELL, termsOf, trade } from "./script.js";

const PLAN = { intervalS: 1, curveStepS: 0.001, markoutsS: [0.01, 5] };

function scriptedTrader(keys: Record<string, unknown> = {}, sizeScale = 1) {
  const script = scriptedMarket(OPENING, sizeScale);
  const recorder = new Recorder(script.market, PLAN);
  const trader = new Trader(script.market, termsOf({ hold_s: 0.1, ...keys }), undefined, recorder);
  script.market.listeners.push(recorder, trader);
  return {
    ...script,
    trader,
    row(ms: number, vote: Vote) {
      script.wait(ms);
      trader.onRow(ms * MS, vote);
    },
    tape: () =>
      recorder.fills.map(
        (fill) => `${fill.time / MS}: ${fill.purpose} ${fill.side} ${fill.size} @ ${fill.price}`,
      ),
    figures: () => simulationFigures(outcomeOf(trader, sizeScale), recorder.finish(), PLAN, 0),
  };
}

describe("a trader", () => {
  it("holds until hold_s after the last vote, and does not add to its position", () => {
    const { row, wait, tape } = scriptedTrader();
    row(10, 1);
    row(50, 1);
    row(90, 0);
    wait(999);
    expect(tape()).toEqual(["11: entry buy 1 @ 100.25", "151: exit sell 1 @ 100"]);
  });

  it("exits before it enters on the other side", () => {
    const { row, wait, tape } = scriptedTrader();
    row(10, 1);
    row(20, -1);
    wait(30);
    expect(tape()).toEqual(["11: entry buy 1 @ 100.25", "21: exit sell 1 @ 100", "22: entry sell 1 @ 100"]);
  });

  it("rests its exit, and crosses the spread when that expires", () => {
    const { row, event, wait, tape } = scriptedTrader({ order_type: "limit", expiry_s: 0.05 });
    row(10, 1);
    event(20, trade(SELL, 100, 6));
    wait(999);
    expect(tape()).toEqual(["20: entry buy 1 @ 100", "162: exit sell 1 @ 100"]);
  });

  it("follows the quote with a resting entry while the signal lasts", () => {
    const { row, event, trader } = scriptedTrader({ order_type: "limit" });
    row(10, 1);
    event(15, cancel(4, SELL, 100.25, 2), add(7, BUY, 100.25, 1));
    row(20, 0);
    row(30, 1);
    expect(trader.tracker.open).toMatchObject([{ limit: 100, state: "pending_cancel" }]);
    row(40, 1);
    expect(trader.tracker.open).toMatchObject([{ limit: 100.25, state: "new" }]);
  });

  it("is stopped out stop_ticks from its entry, and stays out", () => {
    const { row, event, wait, tape } = scriptedTrader({ stop_ticks: 2 });
    row(10, 1);
    event(20, ...hit(1, BUY, 100, 3), ...hit(2, BUY, 100, 2));
    event(30, ...hit(3, BUY, 99.75, 1));
    wait(999);
    expect(tape()).toEqual(["11: entry buy 1 @ 100.25", "30: stop sell 1 @ 99.75"]);
  });

  it.each([
    ["never", 2],
    ["daily", 3],
  ])("flattens when the kill switch trips; with reset: %s it has %d fills a day later", (reset, fills) => {
    const { row, event, wait, tape } = scriptedTrader({ limits: { max_loss: 0.2, reset } });
    row(10, 1);
    event(20, cancel(1, BUY, 100, 3), cancel(2, BUY, 100, 2));
    row(30, 1);
    wait(999);
    expect(tape()).toEqual(["11: entry buy 1 @ 100.25", "21: exit sell 1 @ 99.75"]);
    row(86_400_000, 1);
    wait(86_400_001);
    expect(tape()).toHaveLength(fills);
  });

  it("trades fractions where the data does, and otherwise says so", () => {
    const { row, wait, tape } = scriptedTrader({ size: 0.003 }, 1e8);
    row(10, 1);
    wait(11);
    expect(tape()).toEqual(["11: entry buy 0.003 @ 100.25"]);
    expect(() => scriptedTrader({ size: 0.5 })).toThrow(/`trading.size` is 0.5.*multiples of 1/);
  });

  it("reports a round trip with worked figures", () => {
    const { row, event, trader, figures } = scriptedTrader({
      size: 3,
      multiplier: 10,
      fee_per_contract: 0.5,
    });
    row(10, 1);
    event(15, cancel(4, SELL, 100.25, 2), cancel(5, SELL, 100.5, 3), add(7, BUY, 100.5, 9));
    event(30, cancel(7, BUY, 100.5, 9), add(8, BUY, 100.25, 9));
    trader.closeOut(30 * MS);
    // Buys 2 at 100.25 and 1 at 100.50 around 100.125. The mid goes to 100.625, then 100.5. Sells 3 at 100.25.
    const result = figures();
    expect(result).toMatchObject({
      gross_pnl: 11.25,
      spread_cost: 3.75 + 7.5,
      slippage_cost: 2.5,
      fees: 3,
      net_pnl: -5.5,
      turnover: 3010 + 3007.5,
      fill_rate: 1,
      max_drawdown: 7.25 + 5.5,
      sharpe: null,
    });
    expect(result.break_even_cost_bps).toBeCloseTo((11.25 / 6017.5) * 1e4);
    expect(result.markouts[0].bps).toBeCloseTo(((2 * 0.375 + 0.125) / 301) * 1e4);
    expect(result.markouts[1]).toEqual({ horizon_s: 5, fills: 0, bps: null });
    expect(result.equity.map(({ net_pnl }) => net_pnl)).toEqual([0, -7.75, 7.25, -5.5]);
  });
});
