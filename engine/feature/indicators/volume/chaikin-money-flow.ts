import type { Bar } from "../../core/bar.js";
import { closeLocation } from "../../bars/candles.js";
import { CountWindow } from "../../streaming/count-window.js";
import { Indicator } from "../../core/indicator.js";

/** The volume-weighted mean `closeLocation` of `length` bars, from -1 to 1. */
export class ChaikinMoneyFlow extends Indicator<Bar> {
  constructor(length: number) {
    super(() => {
      const flows = new CountWindow(length);
      const volumes = new CountWindow(length);
      return (bar) => {
        flows.update(closeLocation(bar) * bar.volume);
        volumes.update(bar.volume);
        return volumes.sum === 0 ? 0 : flows.sum / volumes.sum;
      };
    });
  }
}
