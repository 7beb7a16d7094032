import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { Account } from "../../../analysis/trading/orders/account.js";
import { KillSwitch } from "../../../analysis/trading/orders/kill-switch.js";
import { amountOf, Contract, moneyOf, type Side } from "../../../analysis/trading/orders/money.js";
import { type Capacity, OrderTracker } from "../../../analysis/trading/orders/order-tracker.js";
import { isOpen, type OwnOrder } from "../../../analysis/trading/orders/order.js";
import { BUY, SELL, termsOf } from "./script.js";

function context(capacity: Capacity = {}, keys = {}) {
  const tracker = new OrderTracker(new Account(new Contract(termsOf(keys), 1)), capacity);
  return {
    tracker,
    submit: (side: Side, lots: number, purpose: OwnOrder["purpose"] = "entry") =>
      tracker.submit({ id: tracker.nextId, purpose, side, lots }, 100) as OwnOrder,
    fill: (order: OwnOrder, lots: number, price = 100) =>
      tracker.fill({ time: 0, order, liquidity: "taker", price, lots, mid: price, touch: price }),
  };
}

describe("the order tracker", () => {
  it("follows an order from new to filled, and then forgets it", () => {
    const { tracker, submit, fill } = context();
    const order = submit(BUY, 3);
    const states = [order.state];
    for (const act of [() => fill(order, 1), () => tracker.requestCancel(order.id), () => fill(order, 2)]) {
      act();
      states.push(order.state);
    }
    expect(states).toEqual(["new", "partly_filled", "pending_cancel", "filled"]);
    expect(tracker.open).toEqual([]);
  });

  it.each(["cancelled", "expired", "replaced", "rejected"] as const)(
    "keeps a %s order so for good",
    (state) => {
      const { tracker, submit, fill } = context();
      const order = submit(BUY, 3);
      tracker.end(order.id, state);
      expect([fill(order, 1), tracker.replace(order.id, 99, 100)]).toEqual([undefined, undefined]);
      expect([tracker.requestCancel(order.id), tracker.end(order.id, "cancelled")]).toEqual([false, false]);
      expect([order.state, tracker.ended[state], tracker.account.position]).toEqual([state, 1, 0]);
    },
  );

  it("refuses a second cancel, an overfill, and an id that was ever used", () => {
    const { tracker, submit, fill } = context();
    const order = submit(BUY, 3);
    expect([tracker.requestCancel(order.id), tracker.requestCancel(order.id)]).toEqual([true, false]);
    expect(fill(order, 4)).toBeUndefined();
    expect(tracker.submit({ ...order, lots: 9 }, 100)).toBeUndefined();
    expect(tracker.open).toMatchObject([{ lots: 3, left: 3 }]);
    fill(order, 3);
    expect(tracker.submit(order, 100)).toBeUndefined();
  });

  it("reserves position for open entries, and frees it when they end", () => {
    const { tracker, submit } = context({ position: 5 });
    const first = submit(BUY, 3);
    expect([submit(BUY, 3).state, submit(SELL, 5).state]).toEqual(["rejected", "new"]);
    tracker.requestCancel(first.id);
    expect(submit(BUY, 3).state).toBe("rejected");
    tracker.end(first.id, "cancelled");
    expect(submit(BUY, 5).state).toBe("new");
  });

  it("reserves cash with the fee, for sales too, and never stands in an exit's way", () => {
    const { submit, fill } = context({ cash: moneyOf(505) }, { fee_per_contract: 1 });
    const first = submit(BUY, 3);
    expect([submit(SELL, 3).state, submit(SELL, 2).state]).toEqual(["rejected", "new"]);
    fill(first, 3);
    expect([submit(BUY, 1).state, submit(SELL, 3, "exit").state]).toEqual(["rejected", "new"]);
  });

  it("keeps money exact where floating point drifts", () => {
    const { tracker, submit, fill } = context({}, { fee_per_contract: 0.01 });
    for (let trip = 0; trip < 10_000; trip++) {
      fill(submit(BUY, 1), 1, 0.1);
      fill(submit(SELL, 1), 1, 0.3);
    }
    expect(amountOf(tracker.account.cash)).toBe(1800);
  });

  it("values fractions of a unit exactly", () => {
    const contract = new Contract(termsOf({ fee_bps: 7.5 }), 1e8);
    expect(amountOf(contract.value(43_210.01, 3))).toBe(0.0012963003);
    expect(amountOf(contract.fee(43_210.01, 3, "taker"))).toBe(9.72225225e-7);
  });

  it("never passes the position limit, whichever of its orders fill", () => {
    const move = fc.tuple(fc.constantFrom("buy", "sell", "fill", "cancel"), fc.integer({ min: 1, max: 4 }));
    const property = fc.property(fc.array(move, { maxLength: 80, size: "max" }), (moves) => {
      const { tracker, submit, fill } = context({ position: 5 });
      const all: OwnOrder[] = [];
      for (const [kind, count] of moves) {
        const order = tracker.open.at(count % tracker.open.length);
        if (kind === "buy" || kind === "sell") all.push(submit(kind === "buy" ? BUY : SELL, count));
        else if (order && kind === "fill") fill(order, Math.min(count, order.left));
        else if (order) tracker.end(order.id, "cancelled");
        expect(Math.abs(tracker.account.position)).toBeLessThanOrEqual(5);
      }
      expect(tracker.open).toEqual(all.filter(isOpen));
    });
    fc.assert(property, { seed: 1 });
  });
});

describe("the kill switch", () => {
  const switchWith = (limits: object) => new KillSwitch(termsOf({ limits }).limits);

  it.each([
    [{ max_loss: 10 }, [5, -10], -10.5, "a loss of 10.5 is over max_loss, which is 10"],
    [{ max_drawdown: 10 }, [30, 20], 19, "a drawdown of 11 is over max_drawdown, which is 10"],
  ])("trips past %o, and stays so after a recovery", (limits, bearable, fatal, reason) => {
    const killSwitch = switchWith(limits);
    for (const equity of bearable) killSwitch.watch(1, moneyOf(equity));
    expect(killSwitch.permits(1, 1)).toBe(true);
    killSwitch.watch(2, moneyOf(fatal));
    killSwitch.watch(3, moneyOf(100));
    expect([killSwitch.permits(3, 1), killSwitch.halt]).toMatchObject([false, { time_s: 2, reason }]);
  });

  it("counts orders in a sliding second", () => {
    const killSwitch = switchWith({ max_orders_per_s: 2 });
    expect([0, 0.75, 1, 1.5, 9].map((time) => killSwitch.permits(time, 1))).toEqual([
      true,
      true,
      true,
      false,
      false,
    ]);
  });

  it("keeps its first reason, lets exits go, and starts afresh when reset", () => {
    const killSwitch = switchWith({ max_position: 2, max_loss: 10 });
    expect([killSwitch.permits(1, 2), killSwitch.permits(1, 3)]).toEqual([true, false]);
    killSwitch.watch(2, moneyOf(-50));
    expect([killSwitch.halt?.limit, killSwitch.permits(2)]).toEqual(["max_position", true]);
    killSwitch.reset();
    killSwitch.watch(3, moneyOf(-60));
    expect(killSwitch.permits(3, 1)).toBe(true);
    killSwitch.watch(4, moneyOf(-61));
    expect(killSwitch.halts.map(({ limit }) => limit)).toEqual(["max_position", "max_loss"]);
  });
});
