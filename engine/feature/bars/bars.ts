import { checkedLength, checkedPositive, checkTime } from "../core/arguments.js";
import type { Indicator } from "../core/indicator.js";
import type { MarketEvent } from "../core/market.js";
import { HALF_BILLIONTH } from "../core/resolution.js";
import type { Bar } from "../core/bar.js";
import { BarHistory } from "./bar-history.js";
import { type BarRule, RenkoRule, ThresholdRule } from "./bar-rules.js";
import { ClockRule } from "./clock-rule.js";

export interface BarOptions {
  /** How many closed bars to keep; 64 unless given. */
  readonly keep?: number;
  /** Gives each bar Heikin-Ashi prices. */
  readonly heikinAshi?: boolean;
}

/** A series of bars made from trades. Only closed bars can be read. Make one series per time frame. */
export class Bars {
  readonly #rule: BarRule;
  readonly #history: BarHistory;
  readonly #keep: number;
  #tradedAt = -Infinity;

  private constructor(rule: BarRule, { keep = 64, heikinAshi = false }: BarOptions = {}) {
    this.#rule = rule;
    this.#keep = checkedLength("Bars", keep);
    // One more, for a time bar that has closed but is still hidden.
    this.#history = new BarHistory(this.#keep + 1, heikinAshi);
  }

  /** Closes on whole multiples of `seconds`, even if no trade follows. */
  static time(seconds: number, options?: BarOptions): Bars {
    return new Bars(new ClockRule(checkedPositive("Bars.time", "a number of seconds", seconds)), options);
  }

  static tick(trades: number, options?: BarOptions): Bars {
    const limit = checkedPositive("Bars.tick", "a number of trades", Math.round(trades));
    return new Bars(new ThresholdRule((bar) => bar.trades >= limit), options);
  }

  /** Closes on the trade that reaches `volume`. Trades are not split. */
  static volume(volume: number, options?: BarOptions): Bars {
    const limit = checkedPositive("Bars.volume", "a volume", volume) - HALF_BILLIONTH;
    return new Bars(new ThresholdRule((bar) => bar.volume >= limit), options);
  }

  /** Closes on the trade that takes `high - low` to `range`, in currency units. */
  static range(range: number, options?: BarOptions): Bars {
    const limit = checkedPositive("Bars.range", "a range", range) - HALF_BILLIONTH;
    return new Bars(new ThresholdRule((bar) => bar.high - bar.low >= limit), options);
  }

  /** Like `range`, in basis points of the bar's open. */
  static basisPoints(range: number, options?: BarOptions): Bars {
    const share = checkedPositive("Bars.basisPoints", "a range", range) / 1e4;
    const rule = new ThresholdRule(
      ({ open, high, low }) => high > low && high - low >= Math.abs(open) * share - HALF_BILLIONTH,
    );
    return new Bars(rule, options);
  }

  /** A brick for each move of `brick` currency units past the last one, so a reversal takes two. */
  static renko(brick: number, options?: BarOptions): Bars {
    return new Bars(new RenkoRule(checkedPositive("Bars.renko", "a brick", brick)), options);
  }

  /** Pass it every trade. It ignores other events. */
  update(event: MarketEvent): void {
    if (event.action !== "trade" || !Number.isFinite(event.price + event.size + event.sign)) return;
    checkTime(event.time, this.#tradedAt);
    this.#tradedAt = event.time;
    this.#rule.trade(event, this.#history);
  }

  /** The last closed bar, or the one `back` bars before it. */
  last(time: number, back: number = 0): Bar | undefined {
    const steps = this.#checkedCount(back + 1) - 1;
    checkTime(time, this.#tradedAt);
    return this.#rule.back ? this.#rule.back(time, steps, this.#history) : this.#history.back(steps);
  }

  /** The last `count` closed bars, oldest first; fewer until that many have closed. */
  recent(time: number, count: number): Bar[] {
    const bars: Bar[] = [];
    for (let steps = this.#checkedCount(count) - 1; steps >= 0; steps--) {
      const bar = this.last(time, steps);
      if (bar) bars.push(bar);
    }
    return bars;
  }

  /**
   * Feeds each closed bar that is not empty to an indicator, whose value `at` then gives. Call it in
   * `create`: `const rsi = bars.track(new Rsi(14))`, and later `rsi.at(book.time)`.
   */
  track(indicator: Indicator<Bar>): { at(time: number): number } {
    if (this.#tradedAt > -Infinity) throw new RangeError("Call Bars.track in create, before any trade.");
    const earlier = { value: NaN };
    this.#history.listeners.push((bar) => {
      earlier.value = indicator.value;
      indicator.update(bar);
    });
    return {
      at: (time) => {
        checkTime(time, this.#tradedAt);
        return this.#rule.hidesLatest?.(time, this.#history) ? earlier.value : indicator.value;
      },
    };
  }

  #checkedCount(count: number): number {
    const keep = this.#keep;
    const rounded = Math.round(count);
    if (rounded >= 1 && rounded <= keep) return rounded;
    throw new RangeError(`Ask for 1 to ${keep} bars, not ${count}, or make the series with a larger keep.`);
  }
}
