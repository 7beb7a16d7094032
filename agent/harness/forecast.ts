import { join } from "node:path";
import { walkForwardFolds } from "../../analysis/models/folds.js";
import { modelPath, saveModel } from "../../analysis/models/model.js";
import { InputError } from "../../engine/errors.js";
import { writeFileAtomically } from "../../engine/storage/atomic-file.js";
import {
  fitAndCompare,
  FORECAST_VERSION,
  type ForecastReport,
  rankWeights,
} from "../forecast/forecast-report.js";
import { caveatsAbout, passedTest } from "../forecast/provenance.js";
import { studyColumns } from "../forecast/study-columns.js";
import { openStudy, type Study, type StudyOptions } from "../study/study.js";

/** Fits and saves the combined model, and scores it walk-forward. The test split stays sealed. */
export async function fitForecast(options: StudyOptions): Promise<ForecastReport> {
  const study = await openStudy(options);
  try {
    return await fit(study);
  } finally {
    study.close();
  }
}

async function fit(study: Study): Promise<ForecastReport> {
  const { experiment, workspace, ledger, splits } = study;
  const { data } = study.judge;
  const columns = await studyColumns(study);
  if (columns.columns.length === 0) {
    throw new InputError(
      `Experiment ${experiment.id} holds no features to forecast with. ` +
        "Promote one with `touchstone research`, or name some under `features:`.",
    );
  }
  const fitted = await fitAndCompare(data, columns);
  if (!fitted) {
    throw new InputError(
      `Before the test split of ${experiment.id}, the mid never moves over ${experiment.target_s[0]} s, ` +
        "so there is nothing to forecast. Add data, or change `target_s`.",
    );
  }
  // This data has now been seen, and can never become a test split.
  ledger.data.recordSplits(splits);
  const { model, comparisons } = fitted;
  const promoted = columns.promoted.map((column) => ({
    name: column.name,
    passed: passedTest(ledger, column, splits),
  }));
  const report: ForecastReport = {
    version: FORECAST_VERSION,
    experiment: experiment.id,
    path: modelPath(workspace, experiment.id),
    splits,
    folds: walkForwardFolds(data).map(({ scored }) => scored),
    ...comparisons[0],
    other_horizons: comparisons.slice(1),
    weights: rankWeights(model.features, model.ridge.weights),
    promoted,
    caveats: caveatsAbout(promoted),
    warnings: study.warnings,
  };
  await saveModel(report.path, model);
  await writeFileAtomically(
    join(workspace.runs, "forecasts", `${experiment.id}.json`),
    `${JSON.stringify(report)}\n`,
  );
  return report;
}
