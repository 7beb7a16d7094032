import type { Bar } from "../../core/bar.js";
import { Indicator } from "../../core/indicator.js";

/** The running sum of `signedVolume`. */
export class CumulativeVolumeDelta extends Indicator<Bar> {
  constructor() {
    super(() => {
      const state = { total: 0 };
      return (bar) => (state.total += bar.signedVolume);
    });
  }
}
