import { checkedLength } from "../../core/arguments.js";
import { PriceIndicator } from "../../core/indicator.js";

/** Weights the last `length` values 1, 2, ... up to the newest. */
export class Wma extends PriceIndicator {
  constructor(length: number) {
    const count = checkedLength("Wma", length);
    const totalWeight = (count * (count + 1)) / 2;
    super(() => {
      const prices = new Float64Array(count);
      const state = { sum: 0, weighted: 0, next: 0, full: false };
      return (price) => {
        state.weighted += count * price - state.sum;
        state.sum += price - prices[state.next];
        prices[state.next++] = price;
        if (state.next === count) {
          // Summing afresh once a lap keeps rounding errors from building up.
          state.sum = state.weighted = state.next = 0;
          for (let place = 0; place < count; place++) {
            state.sum += prices[place];
            state.weighted += (place + 1) * prices[place];
          }
          state.full = true;
        }
        return state.full ? state.weighted / totalWeight : NaN;
      };
    });
  }
}
