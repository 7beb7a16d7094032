import { addCosts, type Costs, totalOf } from "../orders/account.js";
import { amountOf, type Money } from "../orders/money.js";
import type { FinalState } from "../orders/order.js";
import type { Trader } from "../strategy/trader.js";
import type { Pnl } from "./simulation.js";
import type { Halt } from "../orders/kill-switch.js";

/** One trader's totals over files that each end flat. Sizes are in the data's units. */
export interface TradingOutcome {
  readonly net: Money;
  readonly costs: Costs;
  readonly turnover: Money;
  readonly volume: number;
  readonly fills: number;
  readonly orders: Readonly<Record<FinalState, number>>;
  readonly ordered: number;
  readonly filled: number;
  readonly halts: readonly Halt[];
}

export function outcomeOf({ account, tracker, killSwitch }: Trader, sizeScale: number): TradingOutcome {
  return {
    net: account.cash,
    costs: account.costs,
    turnover: account.turnover,
    volume: account.lots / sizeScale,
    fills: account.fills,
    orders: tracker.ended,
    ordered: tracker.lots.ordered / sizeScale,
    filled: tracker.lots.filled / sizeScale,
    halts: killSwitch.halts,
  };
}

export function mergeOutcomes(a: TradingOutcome, b: TradingOutcome): TradingOutcome {
  const orders = { ...a.orders };
  for (const state of Object.keys(orders) as FinalState[]) orders[state] += b.orders[state];
  return {
    net: a.net + b.net,
    costs: addCosts(a.costs, b.costs),
    turnover: a.turnover + b.turnover,
    volume: a.volume + b.volume,
    fills: a.fills + b.fills,
    orders,
    ordered: a.ordered + b.ordered,
    filled: a.filled + b.filled,
    halts: [...a.halts, ...b.halts],
  };
}

export function pnlOf({ net, costs }: TradingOutcome): Pnl {
  return {
    gross_pnl: amountOf(net + totalOf(costs)),
    spread_cost: amountOf(costs.spread),
    slippage_cost: amountOf(costs.slippage),
    fees: amountOf(costs.fees),
    net_pnl: amountOf(net),
  };
}
