import { InputError } from "../../engine/errors.js";
import type { Experiment } from "../../engine/experiment/experiment.js";
import { rowRequest } from "../../engine/experiment/row-request.js";
import type { FeatureColumn } from "../../engine/replay/runtime/feature-module.js";
import { type RowFormat, SYMBOL_COLUMN } from "../../engine/rows/output/row-schema.js";
import { targetName } from "../../engine/rows/row-batch.js";
import { filesOwned } from "../../engine/rows/with-book-stream.js";
import type { DataFile } from "../../engine/storage/local/data-file.js";
import { sha256 } from "../../engine/storage/local/hash.js";
import { type ForecastPlan, forecastFor } from "../models/forecast-columns.js";
import type { MemberPlan } from "../pools/plan-members.js";
import { outputNames } from "./output-names.js";
import { keyOf } from "./replay-files.js";
import type { FileJob } from "./run-file.task.js";
import type { RunFolder } from "./run-folder.js";

interface JobPlan {
  readonly experiment: Experiment;
  readonly files: readonly DataFile[];
  readonly format: RowFormat;
  readonly columns: readonly FeatureColumn[];
  readonly forecast?: ForecastPlan;
}

/** A job for each leg of each member. */
export function planJobs(
  plans: readonly MemberPlan[],
  folder: RunFolder,
  { experiment, files, format, columns, forecast: pooled }: JobPlan,
): FileJob[] {
  if (experiment.instruments && columns.some(({ name }) => name === SYMBOL_COLUMN)) {
    throw new InputError(
      `Two columns would be named "${SYMBOL_COLUMN}". Give the feature another name with \`as:\`.`,
    );
  }
  const locations = files.map(({ location }) => location);
  const names = new Map(outputNames(locations).map((name, i) => [locations[i], name]));
  const isAlone = plans.flatMap(({ legs }) => legs).length === 1;
  return plans.flatMap(({ member, legs, records, symbols }) => {
    const forecast = pooled && forecastFor(pooled, member);
    const schema = {
      features: [...columns.map(({ name }) => name), ...(forecast?.names ?? [])],
      targets: experiment.target_s.map(targetName),
      ...(member !== undefined && { symbol: member }),
    };
    return legs.map((leg): FileJob => {
      const request = { ...rowRequest(experiment, leg.file, columns), ...leg };
      const [owned, key] = [filesOwned(leg), keyOf(request, forecast, member)];
      const nameOf = ({ location }: DataFile): string =>
        (names.get(location) ?? "rows") + endingOf(leg.read?.instrument);
      return {
        ...{ request, schema, forecast },
        output: owned.map((file) => folder.output(nameOf(file), format, key)),
        records: leg.chain && owned.map(({ location }) => records.get(location) ?? 0),
        symbols: symbols.get(leg.file.location),
        splits: isAlone ? experiment.splits : undefined,
      };
    });
  });
}

/** Tells a pool's files of rows apart, even where a file system ignores case. */
function endingOf(instrument?: string): string {
  if (instrument === undefined) return "";
  const safe = instrument.replace(/[^\w.-]/g, "_").slice(0, 24);
  return safe.toUpperCase() === instrument ? `.${safe}` : `.${safe}_${sha256(instrument).slice(0, 6)}`;
}
