import type { HoldoutReport } from "../../agent/harness/holdout.js";
import type { Opening } from "../../agent/ledger/data-use.js";
import type { SealedPeriod } from "../../analysis/splits/seals.js";
import { overlaps, sharesData, sharesSymbol, type Splits } from "../../analysis/splits/splits.js";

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
      sharesData(opened, splits, "test") &&
      opened.test.from <= splits.test.from &&
      opened.test.to >= splits.test.to &&
      Date.parse(openedAt) >= since &&
      scored.includes(name)
    );
  });
}

/**
 * An experiment that research has not used may cut the same data elsewhere. Its train and validation
 * then stop where the first of the `seals` begins.
 */
export function shortOfSeals(splits: Splits, seals: readonly SealedPeriod[]): Splits {
  const { train, validation, test } = splits;
  const sealed = seals.filter(
    (seal) => sharesSymbol(seal, splits) && overlaps(seal, { from: train.from, to: validation.to }),
  );
  if (sealed.length === 0) return splits;
  const end = Math.max(train.from, Math.min(...sealed.map(({ from }) => from)));
  return {
    ...splits,
    train: { from: train.from, to: Math.min(train.to, end) },
    validation: { from: Math.min(validation.from, end), to: end },
    test: { from: end, to: test.to },
  };
}
