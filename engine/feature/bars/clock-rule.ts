import type { MarketEvent } from "../core/market.js";
import { HALF_BILLIONTH } from "../core/resolution.js";
import type { Bar } from "../core/bar.js";
import type { BarHistory } from "./bar-history.js";
import type { BarRule } from "./bar-rules.js";
import { OpenBar } from "./open-bar.js";

/**
 * Time bars. A row can close one, and the sample clock must not show in any result. So a trade is filed
 * under the time when its exchange event is complete, which no earlier row has passed; and a read sees
 * only the bars that had ended by its own time, which for a record of that event can be before the row's.
 */
export class ClockRule implements BarRule {
  readonly #seconds: number;
  readonly #bar = new OpenBar();
  /** Empty bars are made when read, and kept so that each is one object. */
  readonly #emptyBars: (Bar | undefined)[] = [];
  /** The open bar's start, in periods. */
  #period = -Infinity;

  constructor(seconds: number) {
    this.#seconds = seconds;
  }

  trade(event: MarketEvent, history: BarHistory): void {
    this.#closeBefore(this.#periodOf(event.completeTime), history);
    this.#bar.add(event);
  }

  hidesLatest(time: number, history: BarHistory): boolean {
    const now = this.#periodOf(time);
    this.#closeBefore(now, history);
    return now < this.#period && (history.back(0)?.end ?? 0) > now * this.#seconds;
  }

  back(time: number, steps: number, history: BarHistory): Bar | undefined {
    const now = this.#periodOf(time);
    this.#closeBefore(now, history);
    const period = now - 1 - steps;
    const start = period * this.#seconds;
    const traded = history.asOf(start);
    if (!traded || traded.start === start) return traded;

    const slot = period % history.capacity;
    if (this.#emptyBars[slot]?.start !== start) {
      this.#emptyBars[slot] = emptyBar(traded.close, start, (period + 1) * this.#seconds);
    }
    return this.#emptyBars[slot];
  }

  #closeBefore(now: number, history: BarHistory): void {
    const period = this.#period;
    if (now <= period) return;
    this.#period = now;
    if (this.#bar.trades > 0)
      history.add(this.#bar.take(period * this.#seconds, (period + 1) * this.#seconds));
  }

  #periodOf(time: number): number {
    return Math.floor((time + HALF_BILLIONTH) / this.#seconds);
  }
}

function emptyBar(close: number, start: number, end: number): Bar {
  const [open, high, low] = [close, close, close];
  return {
    open,
    high,
    low,
    close,
    volume: 0,
    signedVolume: 0,
    turnover: 0,
    trades: 0,
    start,
    end,
    empty: true,
  };
}
