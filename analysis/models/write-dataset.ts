import { mkdir, rm } from "node:fs/promises";
import { pl } from "../../engine/data/table/polars.js";
import { InputError } from "../../engine/errors.js";
import type { FeatureColumn } from "../../engine/replay/runtime/feature-module.js";
import { FrameWriter } from "../../engine/rows/output/frame-writer.js";
import { forEachFrame } from "../../engine/rows/output/read-rows.js";
import { formatOf, TIME_COLUMN, valueColumns } from "../../engine/rows/output/row-schema.js";
import { targetName } from "../../engine/rows/row-batch.js";
import { publishFile } from "../../engine/storage/atomic-file.js";
import { unionOf } from "../splits/cuts.js";
import type { Pass, SplitData } from "../splits/split-data.js";
import type { DatasetJob, DatasetPiece } from "./dataset-rows.task.js";
import type { ForecastPlan } from "./forecast-columns.js";
import { sweepOrFail } from "./sweep.js";

const LABELS = ["symbol", "split"];

const DATASET_ROWS: Pass<DatasetJob, DatasetPiece[]> = {
  task: { module: "analysis/models/dataset-rows" },
  merge: (earlier, later) => [...earlier, ...later],
};

export interface WrittenDataset {
  readonly columns: readonly string[];
  readonly rows: Readonly<Record<"train" | "validation", number>>;
}

/** Streams the rows of train and validation into one table. Each split's are purged for the longest horizon. */
export function writeDataset(
  data: SplitData,
  chosen: readonly FeatureColumn[],
  out: string,
  forecast?: ForecastPlan,
): Promise<WrittenDataset> {
  const columns = forecast?.columns ?? chosen;
  const taken = columns.find(({ name }) => LABELS.includes(name));
  if (taken) {
    throw new InputError(
      `Two columns would be named "${taken.name}". Give the feature another name with \`as:\`.`,
    );
  }
  const features = [...columns.map(({ name }) => name), ...(forecast?.names ?? [])];
  const schema = { features, targets: data.experiment.target_s.map(targetName) };
  const names = [TIME_COLUMN, ...LABELS, ...valueColumns(schema)];

  return publishFile(out, async (draft) => {
    const job = { folder: `${draft}.pieces`, schema, active: unionOf(data.active()), forecast };
    const writer = new FrameWriter(draft, formatOf(out));
    const rows = { train: 0, validation: 0 };
    await mkdir(job.folder);
    try {
      for (const split of ["train", "validation"] as const) {
        for (const { path, symbol } of (await sweepOrFail(data, DATASET_ROWS, split, columns, job)) ?? []) {
          await forEachFrame(path, schema, async (frame) => {
            const labels = [symbol, split].map((text, i) =>
              pl.Series(LABELS[i], Array(frame.height).fill(text)),
            );
            const [time, ...values] = frame.getColumns();
            await writer.append(pl.DataFrame([time, ...labels, ...values]));
            rows[split] += frame.height;
            return true;
          });
          await rm(path);
        }
      }
    } finally {
      await rm(job.folder, { recursive: true, force: true, maxRetries: 3 });
    }
    if (rows.train + rows.validation === 0) {
      throw new InputError(
        `Before its test split, ${data.experiment.id} is no longer than its longest horizon, so it has no rows. ` +
          "Add data, or shorten `target_s`.",
      );
    }
    await writer.end();
    return { columns: names, rows };
  });
}
