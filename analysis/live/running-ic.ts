import type { ReplayBatch } from "../../engine/replay/runtime/replay-batch.js";
import { Targets } from "../../engine/rows/compute/targets.js";
import type { ForecastPlan } from "../models/forecast-columns.js";
import { mergeMoments, type Moments, momentsOf, NO_MOMENTS } from "../statistics/moments.js";

/** The IC of a forecast with the returns that have come true so far. */
export class RunningIc {
  readonly #targets: Targets;
  #moments: Moments = NO_MOMENTS;

  constructor({ model, columns }: ForecastPlan) {
    // The one column that waits for its target is the forecast.
    this.#targets = new Targets({
      columns: columns.slice(0, 1),
      horizonsS: [model.horizon_s],
      targetUnit: model.target_unit,
    });
  }

  get rows(): number {
    return this.#moments.count;
  }

  get value(): number | null {
    const { xx, yy, xy } = this.#moments;
    return xx > 0 && yy > 0 ? xy / Math.sqrt(xx * yy) : null;
  }

  /** A forecast of NaN leaves its row out. */
  add(batch: ReplayBatch, forecasts: Float64Array): void {
    const { features, targets } = this.#targets.add({ ...batch, features: [forecasts] });
    this.#moments = mergeMoments(this.#moments, momentsOf(features[0], targets[0]));
  }
}
