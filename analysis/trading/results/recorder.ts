import { type Account, type Costs, totalOf } from "../orders/account.js";
import { amountOf, larger, type Money } from "../orders/money.js";
import { type Fill, typeOf } from "../orders/order.js";
import type { TradeObserver } from "../strategy/trader.js";
import type { Market, MarketListener } from "../venue/market.js";
import type { FillRow } from "./fills-file.js";
import { Markouts } from "./markouts.js";
import type { CurvePoint, Recording } from "./recording.js";

export interface RecordingPlan {
  /** P&L is summed over intervals of this length for the Sharpe ratio. */
  readonly intervalS: number;
  /** The equity curve keeps a point this often. */
  readonly curveStepS: number;
  readonly markoutsS: readonly number[];
}

/** Watches one trader through one file. */
export class Recorder implements TradeObserver, MarketListener {
  readonly due = Infinity;
  /** The owner empties it. */
  readonly fills: FillRow[] = [];
  readonly #market: Market;
  readonly #plan: RecordingPlan;
  readonly #markouts: readonly Markouts[];
  readonly #curve: CurvePoint[] = [];
  readonly #powers = [0, 0, 0, 0, 0];
  #latest: CurvePoint | undefined;
  #intervalStart: Money = 0n;
  #peak: Money = 0n;
  #trough: Money = 0n;
  #drawdown: Money = 0n;

  constructor(market: Market, plan: RecordingPlan) {
    this.#market = market;
    this.#plan = plan;
    this.#markouts = plan.markoutsS.map((horizonS) => new Markouts(horizonS, market.sizeScale));
  }

  onFill(fill: Fill, costs: Costs, { position }: Account): void {
    const { time, order, liquidity, price, lots, mid } = fill;
    const { sizeScale } = this.#market;
    for (const markouts of this.#markouts) markouts.add(fill);
    this.fills.push({
      time,
      order_id: order.id,
      order_type: typeOf(order),
      purpose: order.purpose,
      side: order.side > 0 ? "buy" : "sell",
      liquidity,
      price,
      size: lots / sizeScale,
      mid,
      spread_cost: amountOf(costs.spread),
      slippage_cost: amountOf(costs.slippage),
      fee: amountOf(costs.fees),
      position: position / sizeScale,
    });
  }

  onEquity(time: number, net: Money, { costs, position }: Account): void {
    const timeS = this.#market.secondsOf(time);
    const latest = this.#latest;
    const passes = (stepS: number): boolean =>
      latest !== undefined && Math.floor(timeS / stepS) > Math.floor(latest.timeS / stepS);
    if (passes(this.#plan.intervalS)) this.#closeInterval();
    if (latest && (passes(this.#plan.curveStepS) || this.#curve.length === 0)) this.#curve.push(latest);
    this.#latest = { timeS, net, gross: net + totalOf(costs), position: position / this.#market.sizeScale };
    this.#peak = larger(this.#peak, net);
    this.#trough = -larger(-this.#trough, -net);
    this.#drawdown = larger(this.#drawdown, this.#peak - net);
  }

  onEvent(): void {
    const { time, mid, midBefore } = this.#market;
    if (mid !== midBefore) for (const markouts of this.#markouts) markouts.settleBefore(time, midBefore);
  }

  wake(): void {}
  onTrade(): void {}
  onClear(): void {}

  /** Fills whose horizon runs past the data have no mark-out. */
  finish(): Recording {
    for (const markouts of this.#markouts) markouts.settleBefore(this.#market.time + 1, this.#market.mid);
    this.#closeInterval();
    return {
      curve: this.#latest ? [...this.#curve, this.#latest] : [],
      powers: this.#powers,
      peak: this.#peak,
      trough: this.#trough,
      drawdown: this.#drawdown,
      markouts: this.#markouts.map(({ sum }) => sum),
    };
  }

  #closeInterval(): void {
    if (!this.#latest) return;
    const pnl = amountOf(this.#latest.net - this.#intervalStart);
    this.#powers.forEach((sum, power) => (this.#powers[power] = sum + pnl ** power));
    this.#intervalStart = this.#latest.net;
  }
}
