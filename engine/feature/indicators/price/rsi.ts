import { checkedLength } from "../../core/arguments.js";
import { imbalance } from "../../core/arithmetic.js";
import { PriceIndicator } from "../../core/indicator.js";
import { WilderAverage } from "./wilder-average.js";

/** Wilder's relative strength index, from 0 to 100; 50 if nothing has moved. */
export class Rsi extends PriceIndicator {
  constructor(length: number) {
    const count = checkedLength("Rsi", length);
    super(() => {
      const gains = new WilderAverage(count);
      const losses = new WilderAverage(count);
      const previous = { price: NaN };
      return (price) => {
        const change = price - previous.price;
        previous.price = price;
        if (Number.isNaN(change)) return NaN;
        return 50 + 50 * imbalance(gains.update(Math.max(change, 0)), losses.update(Math.max(-change, 0)));
      };
    });
  }
}
