import type { Executor } from "../../engine/jobs/executor.js";
import { bindFeature } from "../../engine/registry/bind-feature.js";
import type { FeatureColumn } from "../../engine/replay/runtime/feature-module.js";
import { loadModule } from "../../engine/registry/load-module.js";

/** The four features of the C++ baselines, written as a model would write them. */
const BODIES = [
  `return {
    value(book) {
      const bids = book.bidDepth(5);
      const asks = book.askDepth(5);
      return (bids - asks) / (bids + asks);
    },
  };`,
  `const flow = new OrderFlow();
  let total = 0;
  return {
    onBook(book) {
      total += flow.next(book) || 0;
    },
    value: () => total,
  };`,
  `return { value: (book) => book.spread };`,
  `return { value: (book) => (book.bidSize(0) - book.askSize(0)) / (book.bidSize(0) + book.askSize(0)) };`,
];

let made = 0;

/**
 * The features in rotation. Every one has a new id, since the engine would run equal features only
 * once, and would give a set that it has just seen an isolate that is already warm.
 */
export function baselineColumns(count: number, executor: Executor): Promise<FeatureColumn[]> {
  const columns = Array.from({ length: count }, async (_, index) => {
    const source = `import { defineFeature, OrderFlow } from "touchstone/feature";
      export default defineFeature({
        id: "bench_${made++}",
        hypothesis: "It is there to be timed.",
        create() { ${BODIES[index % BODIES.length]} },
      });`;
    const module = await loadModule(source, executor);
    return { name: module.id, feature: bindFeature(module, {}, () => undefined) };
  });
  return Promise.all(columns);
}
