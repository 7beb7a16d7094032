import { ratio } from "../../core/arithmetic.js";
import type { Bar } from "../../core/bar.js";
import { Indicator } from "../../core/indicator.js";

/** The volume-weighted mean price of the trades in every bar so far. */
export class Vwap extends Indicator<Bar> {
  constructor() {
    super(() => {
      const total = { turnover: 0, volume: 0 };
      return (bar) => ratio((total.turnover += bar.turnover), (total.volume += bar.volume));
    });
  }
}
