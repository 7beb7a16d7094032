import type { MockExchange, MockSide } from "./mock-exchange.js";
import type { MockTraders } from "./mock-traders.js";

export interface Scenario {
  readonly name: string;
  play(exchange: MockExchange, traders: MockTraders): void;
}

/** In ticks of 0.01. No scenario has a price or a mid of exactly zero, so a ratio to the mid is sound. */
export const USUAL_PRICE = 10_000;
const SIDES: readonly MockSide[] = [1, -1];

function event(exchange: MockExchange, gapS: number, act: () => unknown): void {
  exchange.wait(gapS);
  act();
  exchange.commit();
}

function worstTick(exchange: MockExchange, sign: MockSide): number {
  const levels = exchange.levels(sign);
  return levels[levels.length - 1].tick;
}

/** Each of these starts from an empty book, and so meets a feature that has just been created. */
export const COLD_SCENARIOS: readonly Scenario[] = [
  {
    name: "first-quote",
    play(exchange) {
      event(exchange, 0, () => exchange.add(1, USUAL_PRICE - 1, 5));
      event(exchange, 1, () => exchange.add(-1, USUAL_PRICE + 1, 5));
      event(exchange, 45, () => exchange.add(1, USUAL_PRICE - 1, 3));
      event(exchange, 1, () => exchange.trade(1, 2));
      event(exchange, 45, () => exchange.trade(-1, 5));
    },
  },
  {
    name: "unknown-ages",
    play(exchange, traders) {
      exchange.snapshot(() => traders.quote(USUAL_PRICE, 14));
      traders.play(80, 1);
    },
  },
  {
    name: "negative-prices",
    play(exchange, traders) {
      exchange.snapshot(() => traders.quote(-3763, 14));
      traders.play(160, 1);
    },
  },
  {
    name: "clear",
    play(exchange, traders) {
      event(exchange, 1, () => exchange.clear());
      event(exchange, 30, () => exchange.tradeWithoutSide(USUAL_PRICE, 500));
      event(exchange, 0, () => traders.quote(USUAL_PRICE, 14));
      traders.play(40, 1);
    },
  },
];

/** These follow the random stream with no clear between, so a long warm-up cannot hide from them. */
export const WARM_SCENARIOS: readonly Scenario[] = [
  {
    name: "equal-timestamps",
    play: (_, traders) => traders.play(80, 0),
  },
  {
    name: "burst",
    play: (_, traders) => traders.play(200, 0.0002),
  },
  {
    name: "trades-without-side",
    play(exchange) {
      const { tick } = exchange.levels(1)[0];
      for (let i = 0; i < 60; i++) event(exchange, 2, () => exchange.tradeWithoutSide(tick, 1 + (i % 7)));
    },
  },
  {
    name: "long-silence",
    play(exchange, traders) {
      traders.play(1, 6 * 3600);
      traders.play(40, 1);
    },
  },
  {
    name: "deep-book",
    play(exchange, traders) {
      for (const sign of SIDES) {
        event(exchange, 1, () => {
          for (let i = 0; i < 200; i++) exchange.add(sign, worstTick(exchange, sign) - sign, 1 + (i % 9));
          for (let i = 0; i < 60; i++) exchange.add(sign, exchange.levels(sign)[0].tick, 1 + (i % 4));
        });
      }
      traders.play(40, 1);
    },
  },
  {
    name: "sweep",
    play(exchange, traders) {
      for (const sign of SIDES) {
        const levels = Math.floor(exchange.levels(sign > 0 ? -1 : 1).length / 2);
        event(exchange, 1, () => exchange.sweep(sign, levels));
        traders.play(40, 0.5);
      }
    },
  },
  {
    name: "icebergs",
    play(exchange, traders) {
      for (let refill = 0; refill < 40; refill++) {
        const sign = SIDES[refill % 3 === 0 ? 0 : 1];
        const [{ size }] = exchange.levels(sign > 0 ? -1 : 1)[0].queue;
        event(exchange, 0.01 * refill, () => exchange.trade(sign, size, true));
        traders.play(2);
      }
    },
  },
  {
    name: "huge-sizes",
    play: (_, traders) => traders.play(60, 1, 2e8),
  },
  {
    name: "single-level",
    play(exchange) {
      for (const sign of SIDES) {
        const orders = exchange.levels(sign).flatMap(({ queue }) => queue);
        event(exchange, 1, () => orders.slice(1).forEach((order) => exchange.cancel(order)));
      }
      for (const sign of [...SIDES, ...SIDES]) {
        const { tick } = exchange.levels(sign)[0];
        // The side is emptied, so the book is invalid until the next add.
        event(exchange, 1, () => exchange.sweep(sign > 0 ? -1 : 1, 1));
        event(exchange, 5, () => exchange.add(sign, tick, 1));
        event(exchange, 20, () => exchange.tradeWithoutSide(tick, 1));
      }
    },
  },
];
