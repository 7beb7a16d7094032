import type { Comparison, Lift } from "../../../analysis/models/comparison.js";
import { formatSigned } from "../terminal/format.js";
import { formatTable } from "../terminal/output.js";
import { formatEstimate, HORIZONS_NEEDED } from "./metrics-table.js";

/** An R², or a difference of two, such as `+1.25%`. */
export function formatR2(r2: number | null): string {
  return r2 === null ? "-" : `${formatSigned(100 * r2, 2)}%`;
}

/** Such as `+1.25% (+0.40% to +2.10%)`. */
export function formatLift(lift: Lift | null): string {
  return lift === null ? "-" : `${formatR2(lift.value)} (${formatR2(lift.low)} to ${formatR2(lift.high)})`;
}

/** The headline, in two lines. `where` is such as "walk-forward". */
export function formatLiftHeadline(comparison: Omit<Comparison, "gain">, where: string): string {
  const { horizon_s, model, baseline, lift, parts } = comparison;
  if (lift === null) {
    const needed = HORIZONS_NEEDED * horizon_s;
    return `Lift: not enough evidence. A ${horizon_s} s horizon needs ${needed} s of scored data in which the mid moves.`;
  }
  const r2 = `R² of the ${horizon_s} s return, ${where}`;
  if (parts.length === 0)
    return `Lift: none, since no feature has been promoted.\n${r2}: ${formatR2(model.r2)}.`;
  const verdict =
    lift.low > 0 ? "" : lift.high < 0 ? " The promoted features do harm." : " That could be luck.";
  return (
    `Lift: ${formatR2(lift.value)}, with a 95% interval of ${formatR2(lift.low)} to ${formatR2(lift.high)}.${verdict}\n` +
    `${r2}: ${formatR2(model.r2)} with the promoted features, ${formatR2(baseline.r2)} without.`
  );
}

/** A line for each horizon. */
export function formatComparisons(horizons: readonly Comparison[]): string {
  const hasLift = horizons[0].parts.length > 0;
  const table = formatTable(
    [
      "horizon",
      "model IC",
      "model R²",
      ...(hasLift ? ["baseline R²", "lift"] : []),
      "best single R²",
      "model less best single",
    ],
    horizons.map(({ horizon_s, model, baseline, lift, best_single, over_best_single }) => [
      `${horizon_s}s`,
      formatEstimate(model.correlation),
      formatR2(model.r2),
      ...(hasLift ? [formatR2(baseline.r2), formatLift(lift)] : []),
      formatR2(best_single.r2),
      formatLift(over_best_single),
    ]),
  );
  const [{ horizon_s, best_single }] = horizons;
  const singles = [...new Set(best_single.features)].join(", then ");
  return [
    table,
    ...(singles
      ? [`The best single feature at ${horizon_s} s, chosen from the past alone: ${singles}.`]
      : []),
    ...(horizons.some(({ lift }) => lift === null) ? ["A dash: too little data for that horizon."] : []),
  ].join("\n");
}
