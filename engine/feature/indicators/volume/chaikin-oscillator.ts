import type { Bar } from "../../core/bar.js";
import { AccumulationDistribution } from "./accumulation-distribution.js";
import { Ema } from "../price/ema.js";
import { Indicator } from "../../core/indicator.js";

/** A fast Ema of AccumulationDistribution less a slow one. */
export class ChaikinOscillator extends Indicator<Bar> {
  constructor(fast: number, slow: number) {
    super(() => {
      const line = new AccumulationDistribution();
      const fastMean = new Ema(fast);
      const slowMean = new Ema(slow);
      return (bar) => {
        const total = line.update(bar);
        return fastMean.update(total) - slowMean.update(total);
      };
    });
  }
}
