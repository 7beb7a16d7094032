import { planForecast } from "../../analysis/models/forecast-columns.js";
import { writeDataset, type WrittenDataset } from "../../analysis/models/write-dataset.js";
import type { Splits } from "../../analysis/splits/splits.js";
import { hasErrorCode, InputError, messageOf } from "../../engine/errors.js";
import { resolveLocation } from "../../engine/storage/list-files.js";
import { requestedModel } from "../forecast/saved-model.js";
import { studyColumns } from "../forecast/study-columns.js";
import { openStudy, type StudyOptions } from "../study/study.js";

export interface DatasetOptions extends StudyOptions {
  /** A path or an s3:// URL that ends in `.parquet` or `.csv`. */
  readonly out: string;
}

/** It is printed as JSON, hence its keys. */
export interface DatasetReport extends WrittenDataset {
  readonly experiment: string;
  readonly path: string;
  readonly splits: Splits;
  readonly warnings: readonly string[];
}

/** Writes the rows of train and validation as one table, with the promoted features. The test split stays sealed. */
export async function dataset(options: DatasetOptions): Promise<DatasetReport> {
  const { experiment, workspace, out } = options;
  if (!/\.(parquet|csv)$/i.test(out)) {
    throw new InputError(`${out} ends in neither .parquet nor .csv. Name a file such as rows.parquet.`);
  }
  const path = resolveLocation(out);
  const study = await openStudy(options);
  try {
    const { ledger, splits, registry } = study;
    if (
      [study.files, ...Object.values(study.relatedFiles ?? {})]
        .flat()
        .some(({ location }) => location === path)
    ) {
      throw new InputError(`${out} is one of the experiment's data files, and would be lost. Name another.`);
    }
    const { columns } = await studyColumns(study);
    const model = await requestedModel(workspace, experiment);
    const forecast = model && planForecast(model, columns, registry);
    const written = await writeDataset(study.judge.data, columns, path, forecast).catch((cause: unknown) => {
      if (!hasErrorCode(cause, "EACCES", "EEXIST", "EISDIR", "ENOENT", "ENOTDIR", "EPERM", "EROFS"))
        throw cause;
      throw new InputError(`${out} cannot be written: ${messageOf(cause)}. Name another file.`, { cause });
    });
    // These rows can now be seen, and can never become a test split.
    ledger.data.recordSplits(splits);
    return { experiment: experiment.id, path, ...written, splits, warnings: study.warnings };
  } finally {
    study.close();
  }
}
