import { describeAnomalies } from "../../engine/data/records/anomalies.js";
import type { RowSummary } from "../../engine/rows/row-request.js";
import { nameOf } from "../../engine/storage/list-files.js";
import { firstFew } from "../../engine/text/first-few.js";

export interface FileWarnings {
  readonly input: string;
  /** What to call it. */
  readonly name: string;
  readonly warnings: readonly string[];
}

/** All that a user should know of one replay. */
export function warningsOf({ anomalies, places, warnings }: RowSummary): string[] {
  return [...describeAnomalies(anomalies, places), ...warnings];
}

/** A year of files has the same few warnings, so those that differ only in their figures are given once. */
export function groupWarnings(files: readonly FileWarnings[]): string[] {
  const all = files.flatMap(({ input, name, warnings }) =>
    warnings.map((warning) => ({
      name,
      kind: warning.replaceAll(input, "").replaceAll(nameOf(input), ""),
      text: warning.includes(nameOf(input)) ? warning : `${name}: ${warning}`,
    })),
  );
  return onceEach(all, (others) => `Likewise ${someFiles(others)}.`);
}

/** The same for a pool's members. An experiment that is no pool keeps its warnings as they are. */
export function groupMemberWarnings(
  members: readonly { readonly member?: string; readonly warnings: readonly string[] }[],
): string[] {
  if (members.every(({ member }) => member === undefined)) return members.flatMap(({ warnings }) => warnings);
  const all = members.flatMap(({ member: name = "", warnings }) =>
    warnings.map((warning) => ({
      name,
      kind: warning.replace(/ Likewise .*/, "").replace(/\d[\d.,-]*/g, ""),
      text: `${name}: ${warning}`,
    })),
  );
  return onceEach(all, (others) => `So too for ${firstFew(others, "more instruments")}.`);
}

function onceEach(
  warnings: readonly Record<"name" | "kind" | "text", string>[],
  likewise: (others: string[]) => string,
): string[] {
  const kinds = new Map<string, { text: string; others: string[] }>();
  for (const { name, kind, text } of warnings) {
    const key = kind.replace(/[\d,]+/g, "#");
    const known = kinds.get(key);
    if (known) known.others.push(name);
    else kinds.set(key, { text, others: [] });
  }
  return [...kinds.values()].map(({ text, others }) =>
    others.length > 0 ? `${text} ${likewise(others)}` : text,
  );
}

export function someFiles(names: readonly string[]): string {
  return firstFew(names, "more files");
}
