import type { HoldoutReport } from "../../../agent/harness/holdout.js";
import { describePeriod } from "../../../analysis/splits/splits.js";
import type { ModelFigures } from "../../../analysis/models/score-model.js";
import { counted } from "../../../engine/text/numbers.js";
import { formatPercent, shortPath } from "../terminal/format.js";
import { formatTable } from "../terminal/output.js";
import { formatInstrumentIcs, formatInstrumentModels } from "./instruments.js";
import { formatComparisons, formatLift, formatLiftHeadline } from "./lift.js";
import { formatEstimate } from "./metrics-table.js";

export function formatHoldout(report: HoldoutReport): string {
  const heading = `Test split of ${report.experiment}: ${describePeriod(report.splits.test)}`;
  return [
    heading,
    formatLiftHeadline(report.horizons[0], "on the test split"),
    formatComparisons(report.horizons),
    ...(report.promoted.length > 0 ? [partialPart(report), promotedPart(report)] : []),
    ...formatInstrumentIcs(
      report.promoted.map(({ test }) => test),
      "IC on the test split",
    ),
    modelPart(report),
    ...formatInstrumentModels(report.horizons[0]),
    openingsPart(report),
  ].join("\n\n");
}

function partialPart({ promoted, horizons: [{ horizon_s, parts }] }: HoldoutReport): string {
  const table = formatTable(
    ["feature", "promoted on, in validation", "test", "its part of the lift"],
    promoted.map(({ name, passed, test_partial_ic }, i) => [
      name,
      passed
        ? `${formatEstimate(passed.partial_ic.validation)} (trial ${passed.trial})`
        : "never took a validation test",
      formatEstimate(test_partial_ic),
      formatLift(parts[i].lift),
    ]),
  );
  return `Promoted features, given the others: partial IC at ${horizon_s} s, ± its 95% interval\n${table}`;
}

function promotedPart({ promoted }: HoldoutReport): string {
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
  return `Each on its own: IC\n${table}`;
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
    ["data", "IC", "R²", "logistic hit rate", "log loss"],
    [row("walk-forward, before the test split", model.walk_forward.overall), row("test", model.test)],
  );

  return `Combined model of ${counted(model.features.length, "feature")}\n${table}\nWeights: ${shortPath(model.path)}`;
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
