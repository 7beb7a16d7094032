import { checkedLength } from "../../core/arguments.js";
import { PriceIndicator } from "../../core/indicator.js";

/** Weights each value by `2 / (length + 1)`, starting from the first. Ready after `length` values. */
export class Ema extends PriceIndicator {
  constructor(length: number) {
    const needed = checkedLength("Ema", length);
    const weight = 2 / (needed + 1);
    super(() => {
      const state = { mean: NaN, seen: 0 };
      return (price) => {
        state.mean = state.seen === 0 ? price : state.mean + weight * (price - state.mean);
        return ++state.seen >= needed ? state.mean : NaN;
      };
    });
  }
}
