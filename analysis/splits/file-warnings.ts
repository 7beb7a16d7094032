import { describeAnomalies } from "../../engine/data/records/anomalies.js";
import type { RowSummary } from "../../engine/rows/row-request.js";
import { nameOf } from "../../engine/storage/list-files.js";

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
  const kinds = new Map<string, { text: string; others: string[] }>();
  for (const { input, name, warnings } of files) {
    for (const warning of warnings) {
      const kind = warning
        .replaceAll(input, "")
        .replaceAll(nameOf(input), "")
        .replace(/[\d,]+/g, "#");
      const known = kinds.get(kind);
      if (known) known.others.push(name);
      else
        kinds.set(kind, {
          text: warning.includes(nameOf(input)) ? warning : `${name}: ${warning}`,
          others: [],
        });
    }
  }
  return [...kinds.values()].map(({ text, others }) =>
    others.length > 0 ? `${text} Likewise ${someFiles(others)}.` : text,
  );
}

export function someFiles(names: readonly string[]): string {
  return names.length <= 3
    ? names.join(", ")
    : `${names.slice(0, 2).join(", ")} and ${names.length - 2} more files`;
}
