import type { Bar } from "../../core/bar.js";
import { closeLocation } from "../../bars/candles.js";
import { Indicator } from "../../core/indicator.js";

/** The running sum of `closeLocation` times volume. */
export class AccumulationDistribution extends Indicator<Bar> {
  constructor() {
    super(() => {
      const state = { total: 0 };
      return (bar) => (state.total += closeLocation(bar) * bar.volume);
    });
  }
}
