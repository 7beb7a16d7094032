import { WorkError } from "../../engine/errors.js";
import type { FeatureFailure } from "../../engine/replay/runtime/feature-failure.js";
import type { FeatureColumn } from "../../engine/replay/runtime/feature-module.js";
import type { Pass, SplitData, Swept } from "../splits/split-data.js";
import { describePeriod, overlaps, type SplitName } from "../splits/splits.js";
import type { Period } from "../statistics/row-chunks.js";

/** A failed feature goes silent, and would pass for a constant. `where` is such as "the train data". */
export function refuseFailures(failures: readonly FeatureFailure[], where: string): void {
  if (failures.length === 0) return;
  const [{ id, message }] = failures;
  throw new WorkError(
    `${id} failed on ${where}: ${message}\nMend it, retire it, or take it out of the experiment's \`features\`.`,
  );
}

/** A sweep in which no feature may fail. Undefined if the period has no rows. */
export async function sweepOrFail<Input, Result>(
  data: SplitData,
  pass: Pass<Input, Result>,
  split: SplitName | Period,
  columns: readonly FeatureColumn[],
  input: Input,
): Promise<Result | undefined> {
  return (await sweepMembersOrFail(data, pass, split, columns, input)).result;
}

/** The same, with the result of each member of a pool. */
export async function sweepMembersOrFail<Input, Result>(
  data: SplitData,
  pass: Pass<Input, Result>,
  split: SplitName | Period,
  columns: readonly FeatureColumn[],
  input: Input,
): Promise<Swept<Result>> {
  const swept = await data.sweep(pass, split, columns, input);
  refuseFailures(swept.failures, describeData(data, split));
  return swept;
}

function describeData({ splits }: SplitData, split: SplitName | Period): string {
  if (typeof split === "string") return `the ${split} data`;
  const names = (["train", "validation", "test"] as const).filter((name) => overlaps(splits[name], split));
  return names.length === 1 ? `the ${names[0]} data` : `the data of ${describePeriod(split)}`;
}
