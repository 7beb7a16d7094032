import { CountWindow } from "../../streaming/count-window.js";
import { PriceIndicator } from "../../core/indicator.js";

/** The mean of the last `length` values plus so many deviations: 2 is the upper band, -2 the lower. */
export class BollingerBand extends PriceIndicator {
  constructor(length: number, deviations: number) {
    super(() => {
      const prices = new CountWindow(length);
      return (price) => {
        prices.update(price);
        return prices.mean + deviations * prices.deviation;
      };
    });
  }
}
