// The real judge, its sweeps and their tasks, on columns in memory. Only the replay is stood in for, since a
// calibration needs thousands of markets. Import this before anything else that reads rows.
import { vi } from "vitest";
import { Judge } from "../../../analysis/evidence/judge.js";
import { FILE_ACTIVITY } from "../../../analysis/splits/tasks.js";
import { parseExperiment } from "../../../engine/experiment/load-experiment.js";
import { installedPath } from "../../../engine/installation.js";
import type { Executor } from "../../../engine/jobs/executor.js";
import type { FeatureColumn } from "../../../engine/replay/runtime/feature-module.js";
import type { RowConsumer } from "../../../engine/rows/row-batch.js";
import { HORIZON_S, series } from "./toy-rows.js";

interface ToyRequest {
  file: { target: Float64Array };
  columns: { feature: { values: Float64Array } }[];
}

vi.mock("../../../engine/rows/compute/compute-rows.js", () => ({
  async computeRows({ file: { target }, columns }: ToyRequest, _: unknown, consume: RowConsumer) {
    const times = series(target.length, (row) => row * 1e9);
    const features = columns.map(({ feature }) => feature.values);
    await consume({ origin: 0n, times, mid: times, features, targets: [target] });
    return { failures: [] };
  },
}));

const experiment = parseExperiment(
  `{ id: toy, data_paths: [toy], target_s: [${HORIZON_S}], splits: { train: 0.75, validation: 0.25, test: 0 } }`,
  "toy.yaml",
);

const tasks = new Map<string, Promise<{ default: (input: unknown) => unknown }>>();
const inThisProcess = {
  concurrency: 1,
  async run({ module }: { module: string }, input: { request: ToyRequest }) {
    if (module === FILE_ACTIVITY.module) {
      const seconds = input.request.file.target.length;
      const span = { first: 0n, last: BigInt(seconds * 1e9) };
      const summary = { span, anomalies: {}, health: [], warnings: [] };
      return { symbols: ["TOY"], active: [{ from: 0, to: seconds }], summary };
    }
    if (!tasks.has(module)) tasks.set(module, import(installedPath(`${module}.task.ts`)));
    return (await tasks.get(module)!).default(input);
  },
} as unknown as Executor;

/** The last feature is the candidate, and the last quarter of the rows is validation. */
export async function judgeOf(features: Float64Array[], target: Float64Array) {
  const files = [{ location: "toy", bytes: 0, fingerprint: "", target }];
  const judge = await Judge.open({ experiment, files, executor: inThisProcess });
  const held = features.map(
    (values, i) => ({ name: `f${i}`, feature: { key: `f${i}`, values } }) as unknown as FeatureColumn,
  );
  const candidate = held.pop()!;
  return {
    screen: async () => (await judge.screen([candidate], held))[0],
    validate: () => judge.validate(candidate, held, 0.05),
  };
}

export async function pValueFor(features: Float64Array[], target: Float64Array) {
  return (await (await judgeOf(features, target)).validate()).p_value;
}
