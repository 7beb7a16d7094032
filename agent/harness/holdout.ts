import { METRICS } from "../../analysis/evidence/passes/passes.js";
import type { SplitName, Splits } from "../../analysis/splits/splits.js";
import type { SplitData } from "../../analysis/splits/split-data.js";
import { compareModels } from "../../analysis/models/compare-models.js";
import type { Comparison, Lift } from "../../analysis/models/comparison.js";
import { beforeTest } from "../../analysis/models/folds.js";
import { modelPath, saveModel } from "../../analysis/models/model.js";
import { partialIcs } from "../../analysis/models/partial-ic.js";
import { sweepMembersOrFail } from "../../analysis/models/sweep.js";
import { withMemberFigures } from "../../analysis/pools/member-figures.js";
import {
  type ModelFigures,
  scoreModel,
  walkForward,
  type WalkForward,
} from "../../analysis/models/score-model.js";
import { figuresOf } from "../../analysis/statistics/figures-of.js";
import type { Estimate, FeatureFigures } from "../../analysis/statistics/figures.js";
import { noMetrics } from "../../analysis/statistics/metrics.js";
import { InputError } from "../../engine/errors.js";
import type { FeatureColumn } from "../../engine/replay/runtime/feature-module.js";
import { fitAndCompare } from "../forecast/forecast-report.js";
import { type PassedTest, passedTest } from "../forecast/provenance.js";
import { studyColumns } from "../forecast/study-columns.js";
import { openStudy, type Study, type StudyOptions } from "../study/study.js";

/** A baseline feature that is the workspace's own, with its figures alone in each split. */
export interface PromotedFigures extends Readonly<Record<SplitName, FeatureFigures>> {
  readonly name: string;
  /** Null if it never took a validation test. */
  readonly passed: PassedTest | null;
  /** At the first horizon, given all the model's other features. */
  readonly test_partial_ic: Estimate | null;
}

/** It is stored and printed as JSON, hence its keys. */
export interface HoldoutReport {
  readonly experiment: string;
  /** How often any of this test data has been opened, this time included. */
  readonly openings: number;
  /** When the earlier openings were. */
  readonly opened_before: readonly string[];
  readonly splits: Splits;
  /** On the test split, at the first horizon. Null if it is too short. */
  readonly lift: Lift | null;
  /** The model beside its rivals on the test split, at each horizon. */
  readonly horizons: readonly Comparison[];
  readonly promoted: readonly PromotedFigures[];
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
    const scored = await score(study);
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

async function score(
  study: Study,
): Promise<Omit<HoldoutReport, "experiment" | "openings" | "opened_before">> {
  const { experiment, workspace, ledger, splits } = study;
  const { data } = study.judge;
  const held = await studyColumns(study);
  const { columns } = held;
  refuseEmptyTest(data, columns);

  const figuresIn = async (split: SplitName): Promise<FeatureFigures[]> => {
    const { result, members } = await sweepMembersOrFail(data, METRICS, split, columns, {});
    const names = columns.map(({ name }) => name);
    return withMemberFigures(figuresOf(result ?? noMetrics(names, experiment.target_s)), members);
  };
  const [train, validation] = [await figuresIn("train"), await figuresIn("validation")];
  const seen = beforeTest(splits);
  const { model = null } = (await fitAndCompare(data, held)) ?? {};

  const test = await figuresIn("test");
  const partials = await partialIcs(data, held, "test");
  const horizons = await compareModels(
    data,
    held,
    [{ past: seen, scored: splits.test }],
    experiment.target_s.length,
  );
  const path = modelPath(workspace, experiment.id);
  if (model) await saveModel(path, model);
  return {
    splits,
    lift: horizons[0].lift,
    horizons,
    promoted: held.promoted.map((column, p) => {
      const i = columns.indexOf(column);
      return {
        name: column.name,
        passed: passedTest(ledger, column, splits),
        test_partial_ic: partials[p],
        ...{ train: train[i], validation: validation[i], test: test[i] },
      };
    }),
    model: model && {
      features: columns.map(({ name }) => name),
      path,
      walk_forward: await walkForward(data, columns, seen),
      test: await scoreModel(data, columns, model, splits.test),
    },
    warnings: study.warnings,
  };
}

function refuseEmptyTest(data: SplitData, columns: readonly FeatureColumn[]): void {
  const { id, splits } = data.experiment;
  if (columns.length === 0) {
    throw new InputError(
      `Experiment ${id} holds no features, so its test split stays sealed. ` +
        "Promote one with `touchstone research`, or name some under `features:`.",
    );
  }
  if (data.requests("test", []).length > 0) return;
  throw new InputError(
    `Experiment ${id} has no test data: ` +
      (splits.test === 0
        ? "`splits.test` is 0. Give it a share, and add data that research has not seen."
        : "what research has not seen is no longer than a horizon. Add later data."),
  );
}
