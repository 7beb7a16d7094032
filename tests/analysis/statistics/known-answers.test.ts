import { readFileSync } from "node:fs";
import { describe, expect, it } from "vitest";
import { RunningMetrics } from "../../../analysis/run/running-metrics.js";
import { figuresOf } from "../../../analysis/statistics/figures-of.js";
import { noMetrics } from "../../../analysis/statistics/metrics.js";
import { correlationOf, momentsOf } from "../../../analysis/statistics/moments.js";
import { ALL_TIME } from "../../../analysis/statistics/row-chunks.js";
import { rowRequest } from "../../../engine/experiment/row-request.js";
import { installedPath } from "../../../engine/installation.js";
import { bindFeature } from "../../../engine/registry/bind-feature.js";
import { loadModule } from "../../../engine/registry/load-module.js";
import type { RowBatch } from "../../../engine/rows/row-batch.js";
import { computeRows } from "../../../engine/rows/compute/compute-rows.js";
import { scratchFolder } from "../../support/folders.js";
import { scratchPool } from "../../support/pool.js";
import { AAPL, ESH4, hasRealData } from "../../support/prerequisites.js";
import { experimentIn } from "../evidence/planted-market.js";

const executor = scratchPool({ cacheDirectory: scratchFolder() });

const TOTAL_FLOW = `
import { defineFeature, OrderFlow } from "touchstone/feature";

export default defineFeature({
  id: "total_flow",
  hypothesis: "Order-flow imbalance, added up since the start.",
  create() {
    const flow = new OrderFlow();
    let total = 0;
    return { onBook: (book) => void (total += flow.next(book)), value: () => total };
  },
});`;

// The answers come from a separate, plain implementation.
const MARKETS = [
  {
    name: "ESH4",
    keys: { data_paths: [ESH4], start_time: "23:01:00", end_time: "23:59:00" },
    correlations: [0.0566, 0.0353],
    same: 0.4635,
    next: 0.006,
  },
  {
    name: "AAPL",
    keys: { data_paths: [AAPL], start_time: "09:31:00", end_time: "10:29:00", timezone: "America/New_York" },
    correlations: [-0.0147, -0.0383],
    same: 0.2899,
    next: 0.0048,
  },
];

async function eachBatch(keys: object, source: string, consume: (batch: RowBatch) => void) {
  const { experiment, files } = await experimentIn(scratchFolder(), {
    target_s: [1, 10],
    sample: "1s",
    ...keys,
  });
  const feature = bindFeature(await loadModule(source, executor), {}, () => undefined);
  await computeRows(rowRequest(experiment, files[0], [{ name: "x", feature }]), { report() {} }, consume);
}

describe.runIf(hasRealData()).each(MARKETS)(
  "known answers on $name",
  ({ keys, correlations, same, next }) => {
    it("correlates depth imbalance with the next 1 and 10 seconds", async () => {
      const metrics = new RunningMetrics(noMetrics(["x"], [1, 10]), ALL_TIME);
      const source = readFileSync(installedPath("features/depth_imbalance.ts"), "utf8");
      await eachBatch(keys, source, (batch) => metrics.add(batch));
      figuresOf(metrics.finish())[0].horizons.forEach(({ rows, pearson }, h) => {
        expect(rows).toBe(3481);
        expect(pearson!.value).toBeCloseTo(correlations[h], 4);
      });
    });

    it("finds that order flow explains the same ten seconds, and hardly the next", async () => {
      const flows: number[] = [];
      const mids: number[] = [];
      await eachBatch({ ...keys, sample: "10s" }, TOTAL_FLOW, ({ features, mid }) => {
        flows.push(...features[0]);
        mids.push(...mid);
      });
      const changes = (values: number[]) =>
        Float64Array.from(values.slice(1), (value, i) => value - values[i]);
      const now = momentsOf(changes(flows), changes(mids));
      expect(now.count).toBe(348);
      expect(correlationOf(now) ** 2).toBeCloseTo(same, 4);
      expect(correlationOf(momentsOf(changes(flows).slice(0, -1), changes(mids).slice(1))) ** 2).toBeCloseTo(
        next,
        4,
      );
    });
  },
);
