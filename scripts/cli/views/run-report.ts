import type { RunResult } from "../../../analysis/run/run-experiment.js";
import { counted } from "../../../engine/text/numbers.js";
import { formatCount, shortPath } from "../terminal/format.js";
import { formatInstrumentIcs } from "./instruments.js";
import { formatMetrics } from "./metrics-table.js";

/** What `run --json` prints. */
type RunReport = Pick<RunResult, "out" | "skipped" | "metrics" | "warnings"> &
  Pick<RunResult["manifest"], "complete" | "files"> & {
    experiment: string;
    records: number;
    rows: number;
    seconds: number;
  };

export function runReport(
  { out, manifest, metrics, skipped, warnings }: RunResult,
  seconds: number,
): RunReport {
  const { experiment, complete, files } = manifest;
  return {
    experiment: experiment.id,
    out,
    complete,
    ...totals(manifest),
    skipped,
    seconds,
    files,
    metrics,
    warnings,
  };
}

export function formatRun({ out, manifest, metrics, skipped, replayed }: RunResult, seconds: number): string {
  const { records, rows } = totals(manifest);
  const written = new Set(manifest.files.flatMap(({ input, output }) => (output === null ? [] : input))).size;
  const pace =
    replayed > 0 ? ` in ${seconds.toFixed(1)} s (${formatCount(replayed / seconds)} records/s)` : "";
  const done = manifest.experiment.instruments
    ? counted(skipped, "file of rows", "files of rows")
    : counted(skipped, "file");
  const reuse = skipped > 0 ? ` Skipped ${done} already done.` : "";
  const summary =
    `${manifest.experiment.id}: ${counted(rows, "row")} from ${counted(records, "record")} ` +
    `of ${counted(written, "file")}${pace}.${reuse}\nRows, metrics and manifest are in ${shortPath(out)}`;
  if (metrics.features.length === 0) return summary;

  const scope = metrics.sealed
    ? `Figures of the ${counted(metrics.rows, "row")} before the sealed test split, which starts at ${metrics.sealed.from}.`
    : `Figures of ${counted(metrics.rows, "row")}; no test split is sealed.`;
  return [scope, formatMetrics(metrics.features), ...formatInstrumentIcs(metrics.features), summary].join(
    "\n\n",
  );
}

function totals({ files }: RunResult["manifest"]): { records: number; rows: number } {
  const sum = (key: "records" | "rows"): number => files.reduce((total, file) => total + file[key], 0);
  return { records: sum("records"), rows: sum("rows") };
}
