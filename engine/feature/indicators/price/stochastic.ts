import { imbalance } from "../../core/arithmetic.js";
import type { Bar } from "../../core/bar.js";
import { CountWindow } from "../../streaming/count-window.js";
import { Indicator } from "../../core/indicator.js";
import { Sma } from "./sma.js";

/** Where the close lies in the range of `length` bars, 0 to 100 (50 if flat). "k" is its Sma over `slowing`, "d" an Sma of that over `signal`. */
export class Stochastic extends Indicator<Bar> {
  constructor(length: number, slowing: number, signal: number, output: "k" | "d") {
    super(() => {
      const highs = new CountWindow(length);
      const lows = new CountWindow(length);
      const k = new Sma(slowing);
      const d = new Sma(signal);
      return ({ high, low, close }) => {
        highs.update(high);
        lows.update(low);
        k.update(50 + 50 * imbalance(close - lows.min, highs.max - close));
        return output === "k" ? k.value : d.update(k.value);
      };
    });
  }
}
