import { CountWindow } from "../../streaming/count-window.js";
import { PriceIndicator } from "../../core/indicator.js";

/** The mean of the last `length` values. */
export class Sma extends PriceIndicator {
  constructor(length: number) {
    super(() => {
      const prices = new CountWindow(length);
      return (price) => {
        prices.update(price);
        return prices.mean;
      };
    });
  }
}
