import type { Executor } from "../../engine/jobs/executor.js";
import { bindFeature } from "../../engine/registry/bind-feature.js";
import { loadModule } from "../../engine/registry/load-module.js";
import type { FeatureColumn } from "../../engine/replay/runtime/feature-module.js";

/** The volatility's half-life. */
const MEMORY_HORIZONS = 6;

// Not the registry's features of these names, which a workspace may retire or replace.
const SPREAD = `
import { defineFeature } from "touchstone/feature";
export default defineFeature({
  id: "spread",
  hypothesis: "The spread, to cut other features by.",
  create: () => ({ value: (book) => Math.round(book.spread * 1e9) / 1e9 }),
});`;

const VOLATILITY = `
import { DecayedSum, defineFeature } from "touchstone/feature";
export default defineFeature({
  id: "volatility",
  hypothesis: "The recent movement of the mid, to cut other features by.",
  params: { half_life_s: 60 },
  create({ half_life_s }) {
    const squares = new DecayedSum(half_life_s);
    let mid = NaN;
    return {
      onBook(book) {
        if (book.mid !== mid && !Number.isNaN(mid)) squares.update(book.time, (book.mid - mid) ** 2);
        mid = book.mid;
      },
      value: (book) => Math.sqrt(squares.at(book.time)),
    };
  },
});`;

/** The spread and the volatility, both known at the row's time. */
export async function marketState(executor: Executor, horizonS: number): Promise<FeatureColumn[]> {
  const [spread, volatility] = await Promise.all(
    [SPREAD, VOLATILITY].map((source) => loadModule(source, executor)),
  );
  return [
    { name: "(spread)", feature: bindFeature(spread, {}, () => undefined) },
    {
      name: "(volatility)",
      feature: bindFeature(volatility, { half_life_s: MEMORY_HORIZONS * horizonS }, () => undefined),
    },
  ];
}
