import type { MarketEvent } from "../core/market.js";
import type { Bar } from "../core/bar.js";

/** The bar being built, which no feature sees. */
export class OpenBar {
  open = NaN;
  high = NaN;
  low = NaN;
  close = NaN;
  volume = 0;
  signedVolume = 0;
  turnover = 0;
  trades = 0;
  firstTradeAt = NaN;

  add({ time, price, size, sign }: MarketEvent): void {
    if (this.trades++ === 0) {
      this.open = this.high = this.low = price;
      this.firstTradeAt = time;
    }
    if (price > this.high) this.high = price;
    if (price < this.low) this.low = price;
    this.close = price;
    this.volume += size;
    this.signedVolume += sign * size;
    this.turnover += price * size;
  }

  /** Finishes this bar and starts the next. */
  take(start: number, end: number): Bar {
    const { open, high, low, close, volume, signedVolume, turnover, trades } = this;
    this.volume = this.signedVolume = this.turnover = this.trades = 0;
    return { open, high, low, close, volume, signedVolume, turnover, trades, start, end, empty: false };
  }
}
