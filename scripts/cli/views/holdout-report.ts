import type { HoldoutReport } from "../../../agent/harness/holdout.js";
import { describePeriod } from "../../../analysis/splits/splits.js";
import type { ModelFigures } from "../../../analysis/models/score-model.js";
import { counted } from "../../../engine/text/numbers.js";
import { formatPercent } from "../terminal/format.js";
import { formatTable } from "../terminal/output.js";
import { formatEstimate } from "./metrics-table.js";

export function formatHoldout(report: HoldoutReport): string {
  const heading = `Test split of ${report.experiment}: ${describePeriod(report.splits.test)}`;
  return [heading, promotedPart(report), modelPart(report), openingsPart(report)].join("\n\n");
}

function promotedPart({ promoted }: HoldoutReport): string {
  if (promoted.length === 0) return "No feature has been promoted.";
  const table = formatTable(
    ["feature", "horizon", "train", "validation", "test", "test rank", "test hit rate"],
    promoted.flatMap(({ name, train, validation, test }) =>
      test.horizons.map(({ horizon_s, pearson, rank, hit_rate }, h) => [
        h === 0 ? name : "",
        `${horizon_s}s`,
        formatEstimate(train.horizons[h].pearson),
        formatEstimate(validation.horizons[h].pearson),
        formatEstimate(pearson),
        rank === null ? "-" : formatEstimate(rank),
        formatPercent(hit_rate, 1),
      ]),
    ),
  );
  return `Promoted features: IC, ± its 95% interval\n${table}`;
}

function modelPart({ model }: HoldoutReport): string {
  if (model === null) return "No combined model: the mid never moves before the test split.";
  const row = (label: string, { correlation, r2, hit_rate, log_loss }: ModelFigures): string[] => [
    label,
    formatEstimate(correlation),
    formatPercent(r2),
    formatPercent(hit_rate, 1),
    log_loss?.toFixed(4) ?? "-",
  ];
  const table = formatTable(
    ["data", "ridge IC", "ridge R²", "logistic hit rate", "log loss"],
    [row("walk-forward, before the test split", model.walk_forward.overall), row("test", model.test)],
  );

  return `Combined model of ${counted(model.features.length, "baseline feature")}\n${table}\nWeights: ${model.path}`;
}

function openingsPart({ openings, opened_before }: HoldoutReport): string {
  const first = opened_before.at(0);
  if (first === undefined)
    return "Openings of this test data: 1. Whatever you change in its light is no longer out of sample.";
  return (
    `Openings of this test data: ${openings}, the first on ${first.slice(0, 10)}. ` +
    "If anything was chosen since then, these figures flatter it."
  );
}
