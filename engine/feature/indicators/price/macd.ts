import { Ema } from "./ema.js";
import { PriceIndicator } from "../../core/indicator.js";

/** "line" is the fast Ema less the slow one, "signal" an Ema of that, and "histogram" line less signal. */
export class Macd extends PriceIndicator {
  constructor(fast: number, slow: number, signal: number, output: "line" | "signal" | "histogram") {
    super(() => {
      const fastMean = new Ema(fast);
      const slowMean = new Ema(slow);
      const lineMean = new Ema(signal);
      return (price) => {
        const line = fastMean.update(price) - slowMean.update(price);
        if (output === "line") return line;
        return output === "signal" ? lineMean.update(line) : line - lineMean.update(line);
      };
    });
  }
}
