import { checkedLength } from "../../core/arguments.js";
import type { Bar } from "../../core/bar.js";
import { trueRange } from "../../bars/candles.js";
import { Indicator } from "../../core/indicator.js";
import { WilderAverage } from "./wilder-average.js";

/** Wilder's average true range, in currency units. */
export class Atr extends Indicator<Bar> {
  constructor(length: number) {
    const count = checkedLength("Atr", length);
    super(() => {
      const ranges = new WilderAverage(count);
      let previous: Bar | undefined;
      return (bar) => {
        const range = trueRange(bar, previous);
        previous = bar;
        return ranges.update(range);
      };
    });
  }
}
