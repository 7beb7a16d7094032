import type { Estimate, FeatureFigures } from "../../../analysis/statistics/figures.js";
import { formatPercent, formatSigned } from "../terminal/format.js";
import { formatTable } from "../terminal/output.js";

/** Such as `+0.057 ± 0.031`: the 95% interval, by its wider side. */
export function formatEstimate(estimate: Estimate | null): string {
  if (estimate === null) return "not enough evidence";
  const margin = Math.max(estimate.high - estimate.value, estimate.value - estimate.low);
  return `${formatSigned(estimate.value)} ± ${margin.toFixed(3)}`;
}

/** A line for each feature and horizon, then a line for each feature. */
export function formatMetrics(features: readonly FeatureFigures[]): string {
  if (features.length === 0) return "No features, so no figures.";
  const predictive = formatTable(
    ["feature", "horizon", "IC", "rank IC", "R² alone", "R² added", "hit rate", "top-bottom"],
    features.flatMap(({ name, horizons }) =>
      horizons.map((figures, h) => {
        const fifths = figures.quantile_returns;
        return [
          h === 0 ? name : "",
          `${figures.horizon_s}s`,
          formatEstimate(figures.pearson),
          figures.rank === null ? "-" : formatEstimate(figures.rank),
          formatPercent(figures.r2_alone),
          formatPercent(figures.r2_added),
          formatPercent(figures.hit_rate, 1),
          fifths === null ? "-" : formatSigned(fifths[fifths.length - 1] - fifths[0]),
        ];
      }),
    ),
  );
  const descriptive = formatTable(
    ["feature", "coverage", "autocorrelation", "nearest"],
    features.map(({ name, coverage, autocorrelation, nearest }) => [
      name,
      formatPercent(coverage, 1),
      autocorrelation?.toFixed(3) ?? "-",
      nearest === null ? "-" : `${nearest.name} (${formatSigned(nearest.correlation, 2)})`,
    ]),
  );
  const legend =
    "± is a 95% interval that allows for overlapping returns. R² is walk-forward.\n" +
    "top-bottom is the mean return in the feature's highest fifth less that in its lowest.";
  return [predictive, descriptive, legend].join("\n\n");
}
