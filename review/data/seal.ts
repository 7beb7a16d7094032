import type { HoldoutReport } from "../../agent/harness/holdout.js";
import type { Opening } from "../../agent/ledger/data-use.js";
import { memberSplits, sharesData, type Splits } from "../../analysis/splits/splits.js";

/**
 * Whether an opening has already scored this feature on all of this test split. A look at anything
 * else there would be an opening that the ledger knows nothing of. `since` is when the feature took
 * its present form, in milliseconds since the epoch.
 */
export function isUnsealed(
  openings: readonly Opening[],
  splits: Splits,
  name: string,
  since: number,
): boolean {
  return openings.some(({ splits: opened, openedAt, report }) => {
    const { promoted, model } = report as HoldoutReport;
    const scored = [...promoted.map((feature) => feature.name), ...(model?.features ?? [])];
    return (
      memberSplits(splits).every((member) => sharesData(opened, member, "test")) &&
      opened.test.from <= splits.test.from &&
      opened.test.to >= splits.test.to &&
      Date.parse(openedAt) >= since &&
      scored.includes(name)
    );
  });
}
