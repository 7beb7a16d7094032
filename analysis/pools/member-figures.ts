import { cellsOf } from "../statistics/blocks.js";
import { pearsonCorrelation } from "../statistics/figures-of.js";
import type { FeatureFigures } from "../statistics/figures.js";
import type { Metrics } from "../statistics/metrics.js";
import { sum } from "../statistics/vectors.js";

/** Adds each member's IC to a pool's figures. With no members, they stay as they are. */
export function withMemberFigures(
  pooled: readonly FeatureFigures[],
  members: ReadonlyMap<string, Metrics>,
): FeatureFigures[] {
  return pooled.map((figures, i) => {
    const instruments = [...members].map(([symbol, { horizons }]) => {
      const [{ pairs, horizonS }] = horizons;
      const rows = sum(cellsOf(pairs[i]).map(({ count }) => count));
      return { symbol, rows, pearson: pearsonCorrelation(pairs[i], horizonS) };
    });
    return members.size > 0 ? { ...figures, instruments } : figures;
  });
}
