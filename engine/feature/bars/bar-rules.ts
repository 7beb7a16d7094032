import type { MarketEvent } from "../core/market.js";
import { HALF_BILLIONTH } from "../core/resolution.js";
import type { Bar } from "../core/bar.js";
import type { BarHistory } from "./bar-history.js";
import { OpenBar } from "./open-bar.js";

/** One stray price must not cost a million bricks. */
const MAX_BRICKS_PER_TRADE = 1024;

/** Decides when bars close. */
export interface BarRule {
  trade(event: MarketEvent, history: BarHistory): void;
  /** Where the clock closes bars: the one `steps` before the last that had ended by `time`. */
  back?(time: number, steps: number, history: BarHistory): Bar | undefined;
  /** Where the clock closes bars: whether the latest in the history ends after `time`. Only that one can. */
  hidesLatest?(time: number, history: BarHistory): boolean;
}

/** Closes a bar on the trade that fills it. */
export class ThresholdRule implements BarRule {
  readonly #bar = new OpenBar();
  readonly #isFull: (bar: OpenBar) => boolean;

  constructor(isFull: (bar: OpenBar) => boolean) {
    this.#isFull = isFull;
  }

  trade(event: MarketEvent, history: BarHistory): void {
    const bar = this.#bar;
    bar.add(event);
    if (this.#isFull(bar)) history.add(bar.take(bar.firstTradeAt, event.time));
  }
}

export class RenkoRule implements BarRule {
  readonly #brick: number;
  readonly #bar = new OpenBar();
  /** The first trade's price. The last brick's edges are whole numbers of bricks from it. */
  #origin = NaN;
  #top = 0;
  #bottom = 0;

  constructor(brick: number) {
    this.#brick = brick;
  }

  trade(event: MarketEvent, history: BarHistory): void {
    if (Number.isNaN(this.#origin)) this.#origin = event.price;
    this.#bar.add(event);
    const distance = event.price - this.#origin;
    const up = Math.floor((distance + HALF_BILLIONTH) / this.#brick);
    const down = Math.ceil((distance - HALF_BILLIONTH) / this.#brick);
    if (up > this.#top) this.#lay(up, up - this.#top, 1, event.time, history);
    else if (down < this.#bottom) this.#lay(down, this.#bottom - down, -1, event.time, history);
  }

  #lay(edge: number, bricks: number, direction: number, time: number, history: BarHistory): void {
    const bar = this.#bar;
    for (let left = Math.min(bricks, MAX_BRICKS_PER_TRADE); left > 0; left--) {
      bar.open = this.#origin + (edge - left * direction) * this.#brick;
      bar.close = this.#origin + (edge - (left - 1) * direction) * this.#brick;
      bar.high = Math.max(bar.open, bar.close);
      bar.low = Math.min(bar.open, bar.close);
      history.add(bar.take(bar.trades > 0 ? bar.firstTradeAt : time, time));
    }
    this.#top = Math.max(edge, edge - direction);
    this.#bottom = this.#top - 1;
  }
}
