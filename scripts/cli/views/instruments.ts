import type { Comparison } from "../../../analysis/models/comparison.js";
import type { Estimate, FeatureFigures } from "../../../analysis/statistics/figures.js";
import { formatWhole } from "../../../engine/text/numbers.js";
import { formatTable } from "../terminal/output.js";
import { formatLift, formatR2 } from "./lift.js";
import { formatEstimate } from "./metrics-table.js";

const FEATURES_SHOWN = 4;

const formatIc = (estimate: Estimate | null | undefined): string =>
  estimate ? formatEstimate(estimate) : "-";

/** A line for each member of a pool, and a column for each of the strongest features. Nothing if it is no pool. */
export function formatInstrumentIcs(
  features: readonly (FeatureFigures | null | undefined)[],
  title: string = "IC in each instrument",
): string[] {
  const strength = ({ horizons }: FeatureFigures): number => Math.abs(horizons[0].pearson?.t ?? 0);
  const pooled = features.flatMap((figures) =>
    figures?.instruments && figures.horizons[0].pearson ? [figures] : [],
  );
  const shown = pooled.toSorted((a, b) => strength(b) - strength(a)).slice(0, FEATURES_SHOWN);
  if (shown.length === 0) return [];
  const table = formatTable(
    ["instrument", ...shown.map(({ name }) => name)],
    [
      ["(pooled)", ...shown.map(({ horizons }) => formatIc(horizons[0].pearson))],
      ...(shown[0].instruments ?? []).map(({ symbol }, i) => [
        symbol,
        ...shown.map(({ instruments }) => formatIc(instruments?.[i].pearson)),
      ]),
    ],
  );
  const some = shown.length < pooled.length ? `, of the ${shown.length} strongest features` : "";
  return [`${title} at ${shown[0].horizons[0].horizon_s} s${some}\n${table}`];
}

/** The same for a pool's model. */
export function formatInstrumentModels({ instruments, horizon_s, parts }: Comparison): string[] {
  if (!instruments) return [];
  const hasLift = parts.length > 0;
  const table = formatTable(
    ["instrument", "rows", "model IC", "model R²", ...(hasLift ? ["lift"] : [])],
    instruments.map(({ symbol, rows, model, lift }) => [
      symbol,
      formatWhole(rows),
      formatIc(model.correlation),
      formatR2(model.r2),
      ...(hasLift ? [formatLift(lift)] : []),
    ]),
  );
  return [`The pooled model in each instrument, at ${horizon_s} s\n${table}`];
}
