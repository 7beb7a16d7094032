import { describe, expect, it } from "vitest";
import { amountOf } from "../../../analysis/trading/orders/money.js";
import { ASK, BID, CLEAR, SET_LEVEL } from "../../../engine/data/records/record.js";
import { add, BUY, cancel, hit, modify, MS, scriptedVenue, SELL, trade } from "./script.js";

describe("latency", () => {
  it("meets the book of its arrival, not of its sending", () => {
    const { send, event, wait, tape } = scriptedVenue({ latency_ms: 5 });
    send(10, BUY, 1);
    event(14, cancel(4, SELL, 100.25, 2));
    expect(tape()).toEqual([]);
    event(16, add(7, SELL, 100.25, 2));
    wait(20);
    expect(tape()).toEqual(["15: 1 @ 100.5"]);
  });

  it("loses a tie with a record of the same nanosecond", () => {
    const { send, event, wait, tape } = scriptedVenue({ latency_ms: 5 });
    send(10, BUY, 1);
    event(15, cancel(4, SELL, 100.25, 2));
    wait(15);
    expect(tape()).toEqual(["15: 1 @ 100.5"]);
  });

  it("never trades on the event that caused it, even with no latency", () => {
    const { send, event, wait, tape } = scriptedVenue({ latency_ms: 0 });
    event(10, ...hit(4, SELL, 100.25, 2), trade(SELL, 99.75, 9));
    send(10, BUY, 1);
    send(10, BUY, 1, { limit: 100 });
    wait(11);
    expect(tape()).toEqual(["10: 1 @ 100.5"]);
  });

  it("waits for the end of an event that it arrives in", () => {
    const { send, event, wait, tape } = scriptedVenue();
    send(10, BUY, 1);
    event(10.5, { ...trade(BUY, 100.25, 2), flags: 0 });
    wait(11.5);
    event(12, cancel(4, SELL, 100.25, 2));
    wait(12);
    expect(tape()).toEqual(["12: 1 @ 100.5"]);
  });
});

describe("a market order", () => {
  it("walks the depth, and pays spread to the best quote and slippage beyond it", () => {
    const { send, wait, tape, account } = scriptedVenue({ multiplier: 50 });
    send(1, BUY, 6);
    wait(2);
    expect(tape()).toEqual(["2: 2 @ 100.25", "2: 3 @ 100.5", "2: 1 @ 100.75"]);
    expect(amountOf(account.cash)).toBe(-30_137.5);
    expect(amountOf(account.costs.spread)).toBe(6 * 0.125 * 50);
    expect(amountOf(account.costs.slippage)).toBe((3 * 0.25 + 0.5) * 50);
  });

  it("cannot take the same size twice, until that has left the real book", () => {
    const { send, event, wait, tape } = scriptedVenue();
    send(1, BUY, 2);
    send(2, BUY, 1);
    event(4, add(7, SELL, 100.25, 4));
    event(5, cancel(4, SELL, 100.25, 2));
    send(6, BUY, 4);
    wait(7);
    expect(tape()).toEqual(["2: 2 @ 100.25", "3: 1 @ 100.5", "7: 4 @ 100.25"]);
  });

  it("waits for more when the book is too thin", () => {
    const { send, event, wait, tape } = scriptedVenue();
    const order = send(1, SELL, 17);
    wait(2);
    expect([order.state, order.left]).toEqual(["partly_filled", 2]);
    event(3, add(7, BUY, 99.5, 9));
    expect(tape()).toEqual(["2: -5 @ 100", "2: -10 @ 99.75", "3: -2 @ 99.5"]);
  });

  it("does not trade with a crossed book", () => {
    const { send, event, tape } = scriptedVenue();
    event(1, add(7, SELL, 99, 1));
    send(1, BUY, 1);
    event(9, cancel(7, SELL, 99, 1));
    expect(tape()).toEqual(["9: 1 @ 100.25"]);
  });
});

describe("a limit order", () => {
  function resting(lots: number, keys = {}) {
    const script = scriptedVenue(keys);
    const order = script.send(0, BUY, lots, { limit: 100 });
    script.wait(1);
    return { ...script, order };
  }

  it("fills, in parts, only once the five lots ahead have traded", () => {
    const { event, tape, order, fills, account } = resting(4);
    event(2, add(7, BUY, 100, 10));
    event(3, ...hit(1, BUY, 100, 3));
    event(4, ...hit(2, BUY, 100, 2));
    expect(tape()).toEqual([]);
    event(5, ...hit(7, BUY, 100, 3));
    expect(order.state).toBe("partly_filled");
    event(6, ...hit(7, BUY, 100, 3));
    expect(tape()).toEqual(["5: 3 @ 100", "6: 1 @ 100"]);
    expect([order.state, fills[0].liquidity]).toEqual(["filled", "maker"]);
    expect(amountOf(account.costs.spread)).toBe(-4 * 0.125);
  });

  it("moves up when an order ahead cancels, and not when one behind does", () => {
    const { event, tape } = resting(4);
    event(2, add(7, BUY, 100, 10), add(8, BUY, 100, 10));
    event(3, cancel(8, BUY, 100, 10));
    event(4, cancel(1, BUY, 100, 3));
    event(5, trade(SELL, 100, 3), cancel(2, BUY, 100, 2), cancel(7, BUY, 100, 1));
    expect(tape()).toEqual(["5: 1 @ 100"]);
  });

  it("passes an order that grows, and stays behind one that shrinks", () => {
    const { event, tape } = resting(4);
    event(2, modify(1, BUY, 100, 9), modify(2, BUY, 100, 1));
    event(3, trade(SELL, 100, 3), cancel(2, BUY, 100, 1), cancel(1, BUY, 100, 2));
    expect(tape()).toEqual(["3: 2 @ 100"]);
  });

  it("stands behind an order that joined while it was on its way", () => {
    const { send, event, tape } = scriptedVenue({ latency_ms: 5 });
    send(0, BUY, 4, { limit: 100 });
    event(4, add(7, BUY, 100, 2));
    event(6, trade(SELL, 100, 8));
    expect(tape()).toEqual(["6: 1 @ 100"]);
  });

  it("counts the queue once when one event holds several trades", () => {
    const { event, tape } = resting(4);
    event(2, add(7, BUY, 100, 10));
    event(3, ...hit(1, BUY, 100, 3), trade(SELL, 100, 2), trade(SELL, 100, 1));
    expect(tape()).toEqual(["3: 1 @ 100"]);
  });

  it("fills at its own price, up to the size that trades through it", () => {
    const { event, tape } = resting(4);
    event(2, ...hit(1, BUY, 100, 3), ...hit(2, BUY, 100, 2), ...hit(3, BUY, 99.75, 3));
    expect(tape()).toEqual(["2: 3 @ 100"]);
  });

  it("is not filled by an empty queue alone, but by a seller who comes to its price", () => {
    const { event, tape, fills } = resting(4);
    event(2, cancel(1, BUY, 100, 3), cancel(2, BUY, 100, 2));
    expect(tape()).toEqual([]);
    event(3, add(7, SELL, 100, 3));
    event(4, add(8, BUY, 99.5, 1));
    expect(tape()).toEqual(["3: 3 @ 100"]);
    expect(fills[0]).toMatchObject({ liquidity: "maker", mid: 100 });
  });

  it("ignores buyers, and trades at its price that have no aggressor", () => {
    const { event, tape } = resting(4);
    event(2, trade(BUY, 100, 50), trade(0, 100, 50), trade(SELL, 100.25, 50));
    expect(tape()).toEqual([]);
  });

  it("takes a trade with no aggressor as passing its price only once nothing is ahead", () => {
    const { event, tape } = resting(4);
    event(2, trade(0, 99.9, 3));
    event(3, cancel(1, BUY, 100, 3), cancel(2, BUY, 100, 2));
    event(4, trade(0, 99.9, 3));
    expect(tape()).toEqual(["4: 3 @ 100"]);
  });

  it("shares a trade with our other orders, by price and then by arrival", () => {
    const { send, event, fills } = scriptedVenue();
    const orders = [99.75, 100, 100].map((limit) => send(0, BUY, 2, { limit }));
    event(2, trade(SELL, 100, 8));
    expect(fills.map(({ order, lots }) => [order.id, lots])).toEqual([
      [orders[1].id, 2],
      [orders[2].id, 1],
    ]);
  });

  it("takes what lies within its limit on arrival, without slippage, and rests the remainder", () => {
    const { send, event, tape, fills } = scriptedVenue({ slippage: { model: "fixed_ticks", ticks: 4 } });
    send(0, BUY, 7, { limit: 100.5 });
    event(2, add(7, BUY, 99.5, 1));
    event(3, ...hit(1, BUY, 100, 1));
    expect(tape()).toEqual(["1: 2 @ 100.25", "1: 3 @ 100.5", "3: 1 @ 100.5"]);
    expect(fills.map(({ liquidity }) => liquidity)).toEqual(["taker", "taker", "maker"]);
  });

  it("moves up no further than the level shrinks, in data without orders", () => {
    const level = (side: number, price: number, size: number) => ({ action: SET_LEVEL, side, price, size });
    const { send, event, tape } = scriptedVenue({}, [level(BID, 100, 10), level(ASK, 101, 10)]);
    send(0, BUY, 5, { limit: 100 });
    event(2, level(BID, 100, 4));
    event(3, level(BID, 100, 20));
    event(4, trade(SELL, 100, 6), level(BID, 100, 14));
    expect(tape()).toEqual(["4: 2 @ 100"]);
  });

  it("can fill while its cancel is on the way", () => {
    const { venue, event, tape, order } = resting(4);
    venue.cancel(order, 2 * MS);
    event(2.5, trade(SELL, 100, 6));
    expect(order.state).toBe("pending_cancel");
    event(4, trade(SELL, 100, 6));
    expect([order.state, ...tape()]).toEqual(["cancelled", "2.5: 1 @ 100"]);
  });

  it("goes to the back of the new queue when replaced, with what is left of it", () => {
    const { venue, event, tape, order } = resting(4);
    venue.replace(order, 99.75, 2 * MS);
    event(2.5, trade(SELL, 100, 6));
    event(4, trade(SELL, 99.75, 12));
    event(5, trade(SELL, 99.75, 12));
    expect([order.state, ...tape()]).toEqual(["replaced", "2.5: 1 @ 100", "4: 2 @ 99.75", "5: 1 @ 99.75"]);
  });

  it("expires on time, and keeps what it had filled", () => {
    const { send, event, tape } = scriptedVenue();
    const order = send(0, BUY, 4, { limit: 100, expiresAt: 5 * MS });
    event(5, trade(SELL, 100, 6));
    event(5.001, trade(SELL, 100, 6));
    expect([order.state, ...tape()]).toEqual(["expired", "5: 1 @ 100"]);
  });

  it("is cancelled when the book is cleared", () => {
    const { event, order } = resting(4);
    event(2, { action: CLEAR });
    expect(order.state).toBe("cancelled");
  });
});

describe("a stop", () => {
  it("wakes at a trade at its price, and sells into what that event leaves", () => {
    const { send, event, tape } = scriptedVenue();
    send(0, SELL, 3, { stop: 100 });
    event(2, ...hit(4, SELL, 100.25, 1));
    expect(tape()).toEqual([]);
    event(3, ...hit(1, BUY, 100, 3));
    expect(tape()).toEqual(["3: -2 @ 100", "3: -1 @ 99.75"]);
  });

  it("with a limit goes no further than that, and rests there", () => {
    const { send, event, tape } = scriptedVenue();
    send(0, SELL, 3, { stop: 100, limit: 100 });
    event(3, ...hit(1, BUY, 100, 3));
    expect(tape()).toEqual(["3: -2 @ 100"]);
    event(4, ...hit(4, SELL, 100.25, 2));
    expect(tape()).toEqual(["3: -2 @ 100", "4: -1 @ 100"]);
  });

  it("and an exit together close a position only once", () => {
    const { send, event, account, tracker } = scriptedVenue();
    send(0, BUY, 2);
    send(1, SELL, 2, { purpose: "stop", stop: 100 });
    send(1, SELL, 2, { purpose: "exit", limit: 100.5 });
    event(3, trade(SELL, 100, 1), trade(BUY, 100.75, 1));
    expect([account.position, tracker.open]).toEqual([0, []]);
  });
});

describe("the volume cap", () => {
  it("lets a market order take a tenth of what trades after it arrives", () => {
    const { send, event, tape } = scriptedVenue({ max_volume_share: 0.1 });
    event(1, trade(SELL, 100, 500));
    send(1, BUY, 2);
    event(3, trade(SELL, 100, 9));
    event(4, trade(SELL, 100, 6));
    event(5, trade(SELL, 100, 5));
    expect(tape()).toEqual(["4: 1 @ 100.25", "5: 1 @ 100.25"]);
  });

  it("holds resting orders to it jointly", () => {
    const { send, event, tape } = scriptedVenue({ max_volume_share: 0.25 });
    send(0, BUY, 2, { limit: 100 });
    send(0, BUY, 9, { limit: 100 });
    event(2, trade(SELL, 100, 15));
    expect(tape()).toEqual(["2: 2 @ 100", "2: 1 @ 100"]);
  });
});
