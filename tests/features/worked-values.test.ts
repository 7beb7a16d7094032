import { describe, expect, it } from "vitest";
import type { Params } from "../../engine/replay/runtime/feature-module.js";
import { openLibrary, replay } from "./library.js";
import { ScriptedMarket } from "./scripted-market.js";

interface Case {
  readonly params?: Params;
  /** The value is read at the time where the story ends. */
  readonly story?: (market: ScriptedMarket) => ScriptedMarket;
  readonly value: number;
}

// The opening book:   bids 99: 6, 2   98: 10   96: 12      asks 101: 4   102: 3, 3   103: 10
const CASES: Record<string, Case> = {
  spread: { value: 2 },
  queue_imbalance: { value: (8 - 4) / 12 },
  depth_imbalance: { params: { depth_levels: 2 }, value: (18 - 10) / 28 },
  order_count_imbalance: { params: { depth_levels: 1 }, value: (2 - 1) / 3 },
  weighted_mid: { value: (99 * 4 + 101 * 8) / 12 - 100 },
  book_slope: { value: (30 / 4 - 20 / 3) / (30 / 4 + 20 / 3) },
  book_convexity: { params: { near_levels: 1 }, value: 8 / 30 - 4 / 20 },
  size_concentration: { value: 1 - ((6 / 8) ** 2 + (2 / 8) ** 2) },
  // The imbalance steps from 0.2 to 0.5, and one half-life passes.
  imbalance_shift: { story: (m) => m.at(5).bid(98, 30).at(15), value: 0.15 },
  // Queues of 8 and 4 were followed by a rise of a quarter of the spread. Now 8 and 14 mirror them.
  micro_price: { story: (m) => m.at(1).cancel("a1").at(2).ask(102, 8), value: -0.25 * 3 },
  // The first bid has just left the window.
  order_flow_imbalance: {
    story: (m) => m.at(1).bid(99, 5).at(2).ask(101, 3).at(3).bid(100, 7).at(4).cancel("a1").at(11),
    value: -3 + 7 + 4,
  },
  // A new best bid raises the price of both levels, and the mean depth of a side falls from 14 to 12.5.
  deep_order_flow_imbalance: {
    params: { depth_levels: 2 },
    story: (m) => m.at(5).bid(100, 7).at(10),
    value: (7 + 8) / (12.5 + 1.5 * Math.SQRT1_2),
  },
  trade_pressure: { story: (m) => m.at(1).take("a1", 4).at(6).take("b1", 1).at(11), value: 4 / 4 - 1 / 2 },
  trade_imbalance: {
    story: (m) => m.at(1).sell(99, 5).at(10).buy(101, 3).at(20).sell(99, 1).at(31),
    value: (3 - 1) / 4,
  },
  // A repeat of weight 1/2, then a reversal of weight 1, which was a sale.
  sign_persistence: {
    story: (m) => m.at(1).buy(101).buy(101).at(31).buy(101).at(61).sell(99),
    value: -(0.5 - 1) / 1.5,
  },
  // Only the 3 at the second price were swept: the last trade starts a new burst.
  sweep_pressure: {
    story: (m) => m.at(1).take("a1", 4).take("a2", 3).at(1.5).buy(103).at(11),
    value: 3 / 2,
  },
  // The mid rose by 0.5 on a volume of 4 and fell by 0.5 on none: a slope of 1/4.
  price_impact: {
    story: (m) => m.at(1).take("a1", 4).at(2).ask(101, 1),
    value: (1 / 4) * 4 * 0.5 ** (1 / 5),
  },
  // Sizes had a mean of 2 and a deviation of 1 before the sale. After it, 5 is ordinary.
  large_trade_pressure: {
    story: (m) => m.at(1).buy(101, 1).buy(101, 3).sell(99, 10).buy(101, 5).at(11),
    value: -(10 / 2) / 2,
  },
  vwap_distance: { story: (m) => m.at(1).buy(101, 4).at(31).sell(99, 1), value: 100 - (2 * 101 + 99) / 3 },
  mid_momentum: { story: (m) => m.at(1).cancel("a1").at(5).bid(101, 1).at(11), value: 101.5 - 100.5 },
  realised_volatility: {
    story: (m) => m.at(1).cancel("a1").at(5).bid(101, 1).at(30),
    value: Math.hypot(0.5, 1),
  },
  // The ask at 104 is behind three levels.
  add_intensity: {
    story: (m) => m.at(1).bid(99, 8).ask(104, 100).at(6).ask(102, 1),
    value: ((8 / 2 - 1) * Math.LN2) / 5,
  },
  // The filled bid was not cancelled.
  cancel_intensity: {
    story: (m) => m.at(1).cancel("a2").take("b1", 6).at(6).modify("b3", { size: 9 }),
    value: ((3 / 2 - 1) * Math.LN2) / 5,
  },
  // The bids count as 10 s old, and the asks as 10 s and 6 s.
  order_age: { story: (m) => m.at(4).ask(101, 1).at(10), value: (10 - 8) / 18 },
  // One ask rested for 3 s, and another since before the data.
  fleeting_orders: {
    story(m) {
      m.at(1).bid(98, 6, "x").ask(103, 1, "y").ask(103, 9, "z");
      return m.at(2).cancel("x").cancel("y").cancel("a2").at(4).cancel("z");
    },
    value: (6 - 1) / 7,
  },
  // A bid of 2 behind 6 of 8; the other bid is not at the best price.
  front_cancels: { story: (m) => m.at(1).cancel("b2").cancel("b3").at(6), value: (-2 * (1 - 6 / 8)) / 2 },
  // The ask lost 3 and has 1 left; the bid lost 2 and has 6 left.
  queue_depletion: { story: (m) => m.at(1).take("a1", 3).cancel("b2"), value: (3 - 1 / 3) / (3 + 1 / 3) },
  // A bid refills in place. An ask is replaced at once, and a second one too late.
  iceberg_refills: {
    story(m) {
      m.at(1).take("b1", 6, 6).at(30.9995).take("a1", 4).at(31).ask(101, 4, "x");
      return m.at(40).take("x", 4).at(41).ask(101, 4).at(61);
    },
    value: 6 / 4 - 4 / 2,
  },
  repricing: {
    story: (m) =>
      m.at(1).modify("b4", { price: 97 }).at(6).cancel("a4").ask(104, 10).modify("b3", { price: 97 }),
    value: (0.5 + 1 - 1) / 2.5,
  },
  stale_fills: {
    story: (m) =>
      m.at(1).ask(100, 5, "old").at(11).ask(100, 2, "new").at(12).take("old", 5).take("new", 2).at(22),
    value: 5 / 2,
  },
  // A gain of 3 and a loss of 1, in a bar that only the clock closes.
  bar_rsi: {
    params: { length: 2 },
    story: (m) => m.at(1).buy(100).at(3).buy(103).at(5).buy(102).at(6),
    value: 100 - 100 / (1 + 3) - 50,
  },
  // The slow average goes 100, 102, 106, and the true ranges are 0, 4 and 6.
  bar_trend: {
    params: { bar_trades: 1, fast: 1, slow: 3 },
    story: (m) => m.at(1).buy(100).buy(104).buy(110),
    value: (110 - 106) / (10 / 3),
  },
  bar_money_flow: {
    params: { length: 2 },
    story: (m) => m.at(1).buy(100).buy(102, 3).at(6).buy(104).buy(100).buy(101, 2).at(10),
    value: (1 * 4 - 0.5 * 4) / 8,
  },
  // A lower shadow of 3, in ranges of 4 and 6.
  bar_rejection: {
    story: (m) => m.at(1).buy(104).at(26).buy(102).buy(98).buy(101).at(30),
    value: (3 / 4 + 3 / 6) / 2,
  },
};

const registry = await openLibrary();

describe("built-in features in the isolate", () => {
  it("has a worked value for every one", () => {
    expect(Object.keys(CASES).sort()).toEqual(
      registry
        .list()
        .map(({ module }) => module.id)
        .sort(),
    );
    expect(registry.list().length).toBeGreaterThanOrEqual(30);
  });

  it.each(Object.entries(CASES))("%s gives its worked value", async (id, { params, story, value }) => {
    const market = new ScriptedMarket().at(1);
    story?.(market);
    const { features } = await replay(market.stream(), registry.columns([{ id, params }]), 1);
    expect(features[id].at(-1)).toBeCloseTo(value, 10);
  });
});
