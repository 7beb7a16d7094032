import type { FeatureColumn } from "../../engine/replay/runtime/feature-module.js";
import type { FeatureFailure } from "../../engine/replay/runtime/feature-failure.js";
import { NO_DISTRIBUTION } from "../statistics/distribution.js";
import type { Period } from "../statistics/row-chunks.js";
import { ColumnMemo } from "../splits/column-memo.js";
import { DISTRIBUTIONS } from "./passes/passes.js";
import { type Scale, scaleOf, type Scales } from "../statistics/scale.js";
import type { SplitData } from "../splits/split-data.js";

interface Measured {
  readonly feature: Scale;
  readonly target: Scale;
  readonly failure: FeatureFailure | undefined;
}

/** Measures each feature's scale once, over one period. */
export class Scaler {
  readonly #data: SplitData;
  readonly #period: Period;
  readonly #measured = new ColumnMemo((columns) => this.#sweep(columns));

  constructor(data: SplitData, period: Period) {
    this.#data = data;
    this.#period = period;
  }

  /** Columns not seen before share one replay. */
  async scales(columns: readonly FeatureColumn[]): Promise<Scales> {
    if (columns.length === 0) {
      const { result } = await this.#data.sweep(DISTRIBUTIONS, this.#period, [], {});
      return { features: [], target: scaleOf(result?.at(-1) ?? NO_DISTRIBUTION, 0) };
    }
    const measured = await this.#measured.of(columns);
    return { features: measured.map(({ feature }) => feature), target: measured[0].target };
  }

  async failures(columns: readonly FeatureColumn[]): Promise<(FeatureFailure | undefined)[]> {
    return (await this.#measured.of(columns)).map(({ failure }) => failure);
  }

  async #sweep(columns: readonly FeatureColumn[]): Promise<Measured[]> {
    const { result, failures } = await this.#data.sweep(DISTRIBUTIONS, this.#period, columns, {});
    const target = scaleOf(result?.at(-1) ?? NO_DISTRIBUTION, 0);
    return columns.map(({ feature }, i) => ({
      feature: scaleOf(result?.[i] ?? NO_DISTRIBUTION),
      target,
      failure: failures.find(({ key }) => key === feature.key),
    }));
  }
}
