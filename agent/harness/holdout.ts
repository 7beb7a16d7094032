import { join } from "node:path";
import { METRICS } from "../../analysis/evidence/passes/passes.js";
import type { SplitName, Splits } from "../../analysis/splits/splits.js";
import { fitModel } from "../../analysis/models/fit-model.js";
import { saveModel } from "../../analysis/models/model.js";
import {
  type ModelFigures,
  scoreModel,
  walkForward,
  type WalkForward,
} from "../../analysis/models/score-model.js";
import { figuresOf } from "../../analysis/statistics/figures-of.js";
import type { FeatureFigures } from "../../analysis/statistics/figures.js";
import { noMetrics } from "../../analysis/statistics/metrics.js";
import { InputError } from "../../engine/errors.js";
import type { FeatureColumn } from "../../engine/replay/runtime/feature-module.js";
import { openStudy, type Study, type StudyOptions } from "../study/study.js";

/** It is stored and printed as JSON, hence its keys. */
export interface HoldoutReport {
  readonly experiment: string;
  /** How often any of this test data has been opened, this time included. */
  readonly openings: number;
  /** When the earlier openings were. */
  readonly opened_before: readonly string[];
  readonly splits: Splits;
  /** The baseline features that are the workspace's own, with their figures in each split. */
  readonly promoted: readonly ({ readonly name: string } & Readonly<Record<SplitName, FeatureFigures>>)[];
  /** Of every baseline feature. Null if the mid never moves before the test split. */
  readonly model: {
    readonly features: readonly string[];
    readonly path: string;
    /** Before the test split, where the features were chosen: it flatters them. */
    readonly walk_forward: WalkForward;
    readonly test: ModelFigures;
  } | null;
  readonly warnings: readonly string[];
}

/** Opens the test split: scores the promoted features and the combined model there, and records that it did. */
export async function holdout(options: StudyOptions): Promise<HoldoutReport> {
  const study = await openStudy(options);
  try {
    const { ledger, splits } = study;
    const scored = await score(study, await heldColumns(study));
    return ledger.transaction(() => {
      const before = ledger.data.openings(splits).map(({ openedAt }) => openedAt);
      const report = {
        experiment: study.experiment.id,
        openings: before.length + 1,
        opened_before: before,
        ...scored,
      };
      ledger.data.recordOpening(splits, report);
      return report;
    });
  } finally {
    study.close();
  }
}

/** Candidates that wait for a decision are left out, or the test split would help to decide. */
async function heldColumns(study: Study): Promise<FeatureColumn[]> {
  const { held } = await study.baseline();
  const registered = new Set(study.registry.list().map(({ module }) => module.sourceHash));
  const columns = held.filter(({ feature }) => registered.has(feature.module.sourceHash));
  if (columns.length > 0) return columns;
  throw new InputError(
    `Experiment ${study.experiment.id} holds no features, so its test split stays sealed. ` +
      "Promote one with `touchstone research`, or name some under `features:`.",
  );
}

async function score(
  { experiment, workspace, registry, judge: { data }, splits }: Study,
  columns: readonly FeatureColumn[],
): Promise<Pick<HoldoutReport, "splits" | "promoted" | "model" | "warnings">> {
  if (data.requests("test", []).length === 0) {
    throw new InputError(
      `Experiment ${experiment.id} has no test data: ` +
        (experiment.splits.test === 0
          ? "`splits.test` is 0. Give it a share, and add data that research has not seen."
          : "what research has not seen is no longer than a horizon. Add later data."),
    );
  }
  const warnings = new Set(data.warnings);
  const figuresIn = async (split: SplitName): Promise<FeatureFigures[]> => {
    const { result, failures } = await data.sweep(METRICS, split, columns, {});
    for (const { id, message } of failures) warnings.add(`${id} failed on the ${split} data: ${message}`);
    const names = columns.map(({ name }) => name);
    return figuresOf(result ?? noMetrics(names, experiment.target_s));
  };

  const seen = { from: splits.train.from, to: splits.validation.to };
  const model = await fitModel(data, columns, seen);
  const path = join(workspace.runs, "models", `${experiment.id}.json`);
  if (model) await saveModel(path, model);

  const [train, validation, test] = await Promise.all([
    figuresIn("train"),
    figuresIn("validation"),
    figuresIn("test"),
  ]);
  const own = new Set(
    registry.list().flatMap(({ module, origin }) => (origin === "workspace" ? [module.id] : [])),
  );
  return {
    splits,
    promoted: columns.flatMap(({ name, feature }, i) =>
      own.has(feature.module.id) ? [{ name, train: train[i], validation: validation[i], test: test[i] }] : [],
    ),
    model: model && {
      features: columns.map(({ name }) => name),
      path,
      walk_forward: await walkForward(data, columns, seen),
      test: await scoreModel(data, columns, model, splits.test),
    },
    warnings: [...warnings],
  };
}
