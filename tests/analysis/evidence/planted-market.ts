import { join } from "node:path";
import { listDataFiles } from "../../../engine/experiment/list-data-files.js";
import { parseExperiment } from "../../../engine/experiment/load-experiment.js";
import type { Executor } from "../../../engine/jobs/executor.js";
import { bindFeature } from "../../../engine/registry/bind-feature.js";
import { loadModule } from "../../../engine/registry/load-module.js";

/** It has a strong `small_trades` signal. */
export const PLANTED = {
  seed: 5,
  days: 5,
  durationS: 1800,
  eventRate: 5,
  signal: "small_trades",
  strength: 0.45,
} as const;

const splits = { train: 0.6, validation: 0.2, test: 0.2 };

export async function experimentIn(folder: string, keys: Record<string, unknown> = {}) {
  const text = JSON.stringify({ id: "study", data_paths: ["data"], target_s: [10], splits, ...keys });
  const experiment = parseExperiment(text, join(folder, "study.yaml"));
  return { experiment, files: await listDataFiles(experiment) };
}

/** A decayed sum of `weight`, an expression of `event`. `value` may reshape `level`. */
export const flowSource = (id: string, weight: string, value = "level") => `
import { DecayedSum, defineFeature } from "touchstone/feature";

export default defineFeature({
  id: "${id}",
  hypothesis: "This flow moves the mid.",
  params: { half_life_s: 10 },
  create({ half_life_s }) {
    const flow = new DecayedSum(half_life_s);
    return {
      onEvent(event) {
        flow.update(event.time, ${weight});
      },
      value(book) {
        const level = flow.at(book.time);
        return ${value};
      },
    };
  },
});
`;

export const SIGNAL =
  'event.action !== "trade" ? 0 : event.size === 1 ? event.sign : event.size >= 4 ? -event.sign : 0';
export const NOISE = 'event.action === "cancel" ? event.sign : 0';

export async function flowColumn(
  executor: Executor,
  id: string,
  weight: string,
  value?: string,
  params = {},
) {
  const module = await loadModule(flowSource(id, weight, value), executor);
  return { name: id, feature: bindFeature(module, params, () => undefined) };
}
