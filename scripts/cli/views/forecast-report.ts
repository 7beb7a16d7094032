import type { ForecastReport } from "../../../agent/forecast/forecast-report.js";
import { describePeriod } from "../../../analysis/splits/splits.js";
import { counted } from "../../../engine/text/numbers.js";
import { formatSigned, shortPath } from "../terminal/format.js";
import { formatTable } from "../terminal/output.js";
import { formatInstrumentModels } from "./instruments.js";
import { formatComparisons, formatLift, formatLiftHeadline } from "./lift.js";

const WEIGHTS_SHOWN = 10;

export function formatForecast(report: ForecastReport, unit: string): string {
  const { experiment, folds, other_horizons, caveats, path } = report;
  const scored = describePeriod({ from: folds[0].from, to: folds[folds.length - 1].to });
  return [
    `Forecast of ${experiment}, scored walk-forward on ${scored}`,
    formatLiftHeadline(report, "walk-forward"),
    formatComparisons([report, ...other_horizons]),
    ...formatInstrumentModels(report),
    weightsPart(report, unit),
    ...caveats,
    `The model, fitted without the test split, is in ${shortPath(path)}\n` +
      "`forecast: true` in the experiment adds it to the rows of `touchstone run`.",
  ].join("\n\n");
}

function weightsPart({ weights, parts, horizon_s }: ForecastReport, unit: string): string {
  const partOf = new Map(parts.map(({ name, lift }) => [name, formatLift(lift)]));
  const shown = weights.filter(({ name }, rank) => rank < WEIGHTS_SHOWN || partOf.has(name));
  const unused = parts.filter(({ name }) => !weights.some((used) => used.name === name));
  // Three digits of the largest weight, whatever the unit.
  const digits = Math.min(20, Math.max(0, 2 - Math.floor(Math.log10(Math.abs(weights.at(0)?.weight ?? 1)))));
  const table = formatTable(
    ["feature", "weight", parts.length > 0 ? "its part of the lift" : ""],
    [...shown, ...unused.map(({ name }) => ({ name, weight: 0 }))].map(({ name, weight }) => [
      name,
      formatSigned(weight, digits),
      partOf.get(name) ?? "",
    ]),
  );
  const hidden = weights.length - shown.length;
  return [
    `Weights at ${horizon_s} s, in ${unit === "bps" ? "bps" : "price"} for one deviation of the feature`,
    table,
    ...(hidden > 0 ? [`and ${counted(hidden, "smaller one")}`] : []),
    ...(parts.length > 1
      ? ["A part is the R² lost by refitting without that feature, so parts need not add up."]
      : []),
  ].join("\n");
}
