import type { Experiment } from "../../engine/experiment/experiment.js";
import { VERSION } from "../../engine/installation.js";
import type { RowFormat } from "../../engine/rows/output/row-schema.js";
import type { FeatureColumn } from "../../engine/replay/runtime/feature-module.js";
import type { FeatureFailure } from "../../engine/replay/runtime/feature-failure.js";
import { targetName } from "../../engine/rows/row-batch.js";
import { filesRead } from "../../engine/rows/with-book-stream.js";
import { nameOf } from "../../engine/storage/list-files.js";
import { formatTimestamp } from "../../engine/time/timestamp.js";
import { warningsOf } from "../splits/file-warnings.js";
import { RUN_MANIFEST_VERSION, type ManifestFile, type RunManifest } from "./run-manifest.js";
import type { FailedFile, FinishedFile } from "./replay-files.js";
import { ROWS_FOLDER } from "./run-folder.js";

export function describeRun(
  experiment: Experiment,
  columns: readonly FeatureColumn[],
  format: RowFormat,
  outcomes: readonly (FinishedFile | FailedFile)[],
  more: Pick<RunManifest, "passed_over" | "forecasts"> = {},
): RunManifest {
  const files = outcomes.map((file) => ("result" in file ? describeFinished(file) : describeFailed(file)));
  const keys = Object.entries(experiment).filter(([key]) => key !== "research" && key !== "evidence");
  return {
    kind: "touchstone-run",
    version: RUN_MANIFEST_VERSION,
    touchstone_version: VERSION,
    complete: files.every(({ errors }) => errors.length === 0),
    experiment: Object.fromEntries(keys) as RunManifest["experiment"],
    format,
    features: columns.map(({ name, feature: { module, params, on } }) => ({
      column: name,
      id: module.id,
      params,
      ...(on !== undefined && { on }),
      source_hash: module.sourceHash,
    })),
    targets: experiment.target_s.map((horizon) => ({ column: targetName(horizon), horizon_s: horizon })),
    ...more,
    files,
  };
}

function describeFinished({ job, input, output, result: { summary } }: FinishedFile): ManifestFile {
  const read = filesRead(job.request).map(({ location }) => location);
  const previous = read[read.indexOf(input) - 1] as string | undefined;
  return {
    input,
    ...(job.schema.symbol !== undefined && { symbol: job.schema.symbol }),
    ...(previous !== undefined && { continues: previous }),
    output: `${ROWS_FOLDER}/${nameOf(output.location)}`,
    records: summary.records,
    rows: summary.rows,
    first: summary.span ? formatTimestamp(summary.span.first) : null,
    last: summary.span ? formatTimestamp(summary.span.last) : null,
    anomalies: summary.anomalies,
    warnings: warningsOf(summary),
    errors: summary.failures.map((failure) => describeFailure(failure, input)),
  };
}

function describeFailed({ input, error }: FailedFile): ManifestFile {
  const nothing = { output: null, records: 0, rows: 0, first: null, last: null, anomalies: {}, warnings: [] };
  return { input, ...nothing, errors: [error.message] };
}

function describeFailure({ id, message, hook, line, time }: FeatureFailure, input: string): string {
  const place = [hook && `\`${hook}\``, line && `line ${line}`].filter(Boolean).join(", ");
  const when = time === undefined ? "" : ` at ${formatTimestamp(time)}`;
  return (
    `Feature ${id}${place && ` (${place})`} failed on ${input}${when}: ${message.replace(/\.$/, "")}. ` +
    "Its column is null where it has no values; the other columns are whole."
  );
}
