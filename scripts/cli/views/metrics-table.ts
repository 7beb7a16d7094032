import { HORIZONS_PER_BLOCK } from "../../../analysis/statistics/blocks.js";
import { MIN_BLOCKS } from "../../../analysis/statistics/estimate.js";
import type { Estimate, FeatureFigures } from "../../../analysis/statistics/figures.js";
import { formatPercent, formatSigned } from "../terminal/format.js";
import { formatTable } from "../terminal/output.js";

export const HORIZONS_NEEDED = MIN_BLOCKS * HORIZONS_PER_BLOCK;

/** Such as `+0.057 ± 0.031`: the 95% interval, by its wider side, or by its ends where that would pass ±1. */
export function formatEstimate(estimate: Estimate | null): string {
  if (estimate === null) return "not enough evidence";
  const { value, low, high } = estimate;
  const margin = Math.max(high - value, value - low);
  if (Math.abs(value) + margin <= 1) return `${formatSigned(value)} ± ${margin.toFixed(3)}`;
  return `${formatSigned(value)} (${formatSigned(low, 2)} to ${formatSigned(high, 2)})`;
}

/** A line for each feature, strongest first: all its figures at the first horizon, and its IC at the others. */
export function formatMetrics(features: readonly FeatureFigures[]): string {
  if (features.length === 0) return "No features, so no figures.";
  const strength = ({ horizons }: FeatureFigures): number => Math.abs(horizons[0].pearson?.t ?? 0);
  const isMeasured = ({ horizons }: FeatureFigures): boolean => horizons.some(({ pearson }) => pearson);
  const ranked = features.filter(isMeasured).sort((a, b) => strength(b) - strength(a));
  const unmeasured = explainUnmeasured(features.filter((feature) => !isMeasured(feature)));
  if (ranked.length === 0) return unmeasured.join("\n");

  const [first, ...others] = ranked[0].horizons.map(({ horizon_s }) => `${horizon_s}s`);
  const header = ["feature", `IC ${first}`, "t", "rank IC", "R² alone", "R² added", "hit rate", "top-bottom"];
  const rows = ranked.map(rowOf);
  const legend = [
    `Ranked by |t| at ${first}. ± is a 95% interval that allows for overlapping returns. R² is walk-forward.`,
    "top-bottom is the mean return in the feature's highest fifth less that in its lowest.",
    ...(rows.some((row) => row.includes("-")) ? [DASHES] : []),
    "metrics.json has every figure at every horizon, with coverage and autocorrelation.",
  ];
  const table = formatTable([...header, ...others.map((horizon) => `IC ${horizon}`), "nearest"], rows);
  return [table, unmeasured.join("\n"), legend.join("\n")].filter(Boolean).join("\n\n");
}

const DASHES =
  `A dash means too little data: an IC needs ${HORIZONS_NEEDED} horizons in which the feature and the mid vary, ` +
  "and R² added needs ten returns for each feature.";

function rowOf({ name, horizons: [first, ...others], nearest }: FeatureFigures): string[] {
  const fifths = first.quantile_returns;
  return [
    name,
    first.pearson ? formatEstimate(first.pearson) : "-",
    formatSigned(first.pearson?.t, 1),
    formatSigned(first.rank?.value),
    formatPercent(first.r2_alone),
    formatPercent(first.r2_added),
    formatPercent(first.hit_rate, 1),
    fifths === null ? "-" : formatSigned(fifths[fifths.length - 1] - fifths[0]),
    ...others.map(({ pearson }) => formatSigned(pearson?.value)),
    nearest === null ? "none" : `${nearest.name} (${formatSigned(nearest.correlation, 2)})`,
  ];
}

/** A line for each reason. */
function explainUnmeasured(features: readonly FeatureFigures[]): string[] {
  const reasonOf = ({ coverage, horizons }: FeatureFigures): string => {
    if (coverage === 0) return "no value on this data";
    if (horizons.some(({ blocks }) => blocks >= MIN_BLOCKS)) return "it or the mid never varies";
    const shortest = Math.min(...horizons.map(({ horizon_s }) => horizon_s));
    return `not enough evidence; a ${shortest} s horizon needs ${HORIZONS_NEEDED * shortest} s of values`;
  };
  return [...new Set(features.map(reasonOf))].map((reason) => {
    const names = features.filter((feature) => reasonOf(feature) === reason).map(({ name }) => name);
    return `No figures (${reason}): ${names.join(", ")}`;
  });
}
