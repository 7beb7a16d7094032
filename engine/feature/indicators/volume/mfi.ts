import { imbalance } from "../../core/arithmetic.js";
import type { Bar } from "../../core/bar.js";
import { typicalPrice } from "../../bars/candles.js";
import { CountWindow } from "../../streaming/count-window.js";
import { Indicator } from "../../core/indicator.js";

/** Below a third of the least price step: two equal typical prices can round differently. */
const SAME_PRICE = 1e-10;

/** The money flow index over `length` bars, from 0 to 100; 50 if nothing has moved. */
export class Mfi extends Indicator<Bar> {
  constructor(length: number) {
    super(() => {
      const rising = new CountWindow(length);
      const falling = new CountWindow(length);
      const previous = { price: NaN };
      return (bar) => {
        const price = typicalPrice(bar);
        const change = price - previous.price;
        previous.price = price;
        if (Number.isNaN(change)) return NaN;
        const flow = Math.abs(price) * bar.volume;
        rising.update(change > SAME_PRICE ? flow : 0);
        falling.update(change < -SAME_PRICE ? flow : 0);
        return 50 + 50 * imbalance(rising.sum, falling.sum);
      };
    });
  }
}
