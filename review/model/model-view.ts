import { rankWeights, type Weight } from "../../agent/forecast/forecast-report.js";
import { caveatsAbout, type PassedTest, passedTest } from "../../agent/forecast/provenance.js";
import type { HoldoutReport } from "../../agent/harness/holdout.js";
import { Ledger } from "../../agent/ledger/ledger.js";
import type { Comparison } from "../../analysis/models/comparison.js";
import { beforeTest } from "../../analysis/models/folds.js";
import { Regression } from "../../analysis/models/regression.js";
import type { Square } from "../../analysis/statistics/products.js";
import type { Workspace } from "../../engine/workspace.js";
import type { ModelScope } from "./model-scope.js";

const MATRIX_FEATURES = 16;

/** The headline of a run or a model. */
export interface LiftView {
  /** Walk-forward, at the first horizon. Absent where it would say nothing. */
  readonly comparison?: Comparison;
  readonly promoted: readonly { readonly name: string; readonly passed: PassedTest | null }[];
  readonly caveats: readonly string[];
  /** The latest opening of this test split that measured a lift. */
  readonly holdout?: { readonly openedAt: string; readonly comparison: Comparison };
}

export interface FittedWeights {
  readonly weights: readonly Weight[];
  /** Of the promoted features and those with the largest weights. */
  readonly correlations: { readonly names: readonly string[]; readonly values: Square };
}

export interface ModelView extends LiftView, FittedWeights {
  readonly experiment: string;
  readonly unit: "bps" | "price";
  readonly features: number;
  /** Empty if there are no features. */
  readonly horizons: readonly Comparison[];
  readonly warnings: readonly string[];
}

export function liftView(
  workspace: Workspace,
  { data, promoted }: ModelScope,
  comparison?: Comparison,
): LiftView {
  return Ledger.read(workspace, (ledger) => {
    const tests = promoted.map((column) => ({
      name: column.name,
      passed: passedTest(ledger, column, data.splits),
    }));
    const holdouts = ledger.data.openings(data.splits).flatMap(({ openedAt, report }) => {
      // Release 0.1.0 measured no lift.
      const { experiment, horizons } = report as Partial<HoldoutReport>;
      return horizons && experiment === data.experiment.id ? [{ openedAt, comparison: horizons[0] }] : [];
    });
    return { comparison, promoted: tests, caveats: caveatsAbout(tests), holdout: holdouts.at(-1) };
  });
}

/** Of the model of all the data before the test split. */
export async function fitWeights({ data, columns, promoted }: ModelScope): Promise<FittedWeights> {
  const regression =
    columns.length > 0 ? await Regression.measure(data, columns, beforeTest(data.splits), 1) : null;
  if (!regression) return { weights: [], correlations: { names: [], values: [] } };
  const weights = rankWeights(regression.features, regression.fit(0).weights);
  const all = columns.map(({ name }) => name);
  const varies = (name: string): boolean => regression.correlations[all.indexOf(name)][all.indexOf(name)] > 0;
  const ranked = [...promoted, ...weights].map(({ name }) => name);
  const names = [...new Set(all.length <= MATRIX_FEATURES ? [...ranked, ...all] : ranked)]
    .filter(varies)
    .slice(0, MATRIX_FEATURES);
  const indexes = names.map((name) => all.indexOf(name));
  const values = indexes.map((i) =>
    indexes.map((j) => Math.max(-1, Math.min(1, regression.correlations[i][j]))),
  );
  return { weights, correlations: { names, values } };
}
