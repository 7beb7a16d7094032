import type { Bar } from "../../core/bar.js";
import { Indicator } from "../../core/indicator.js";

/** On-balance volume: the running sum of volume, signed by the change in the close. */
export class Obv extends Indicator<Bar> {
  constructor() {
    super(() => {
      const state = { total: 0, close: NaN };
      return ({ close, volume }) => {
        const direction = Math.sign(close - state.close);
        state.close = close;
        return Number.isNaN(direction) ? NaN : (state.total += direction * volume);
      };
    });
  }
}
