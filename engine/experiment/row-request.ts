import type { ReadOptions } from "../data/open-book.js";
import type { FeatureColumn } from "../replay/runtime/feature-module.js";
import type { RowRequest } from "../rows/row-request.js";
import type { Clock } from "../replay/runtime/replay-request.js";
import type { DataFile } from "../storage/local/data-file.js";
import { type DailyWindow, parseTimeOfDay } from "../time/daily-window.js";
import { parseDuration } from "../time/duration.js";
import { NS_PER_DAY, NS_PER_SECOND } from "../time/timestamp.js";
import { InputError } from "../errors.js";
import type { Experiment } from "./experiment.js";

/** What rows are for, which decides the clock when the experiment gives no `sample`. */
export type Purpose = "run" | "research";

export function rowRequest(
  experiment: Experiment,
  file: DataFile,
  columns: readonly FeatureColumn[],
  purpose: Purpose = "run",
): RowRequest {
  return {
    file,
    read: readOptionsOf(experiment),
    clock: clockOf(experiment, purpose),
    columns,
    horizonsS: experiment.target_s,
    targetUnit: experiment.target_unit,
    window: windowOf(experiment),
  };
}

export function readOptionsOf({ instrument, publisher, columns, timezone }: Experiment): ReadOptions {
  return { instrument, publisher, columns, timezone };
}

export function clockOf({ sample, target_s, max_gap_s }: Experiment, purpose: Purpose): Clock {
  const tenthOfHorizon = Math.round((Math.min(...target_s) * NS_PER_SECOND) / 10);
  const byDefault = purpose === "run" ? "event" : tenthOfHorizon;
  return {
    period: sample === undefined ? byDefault : (parseDuration(sample) ?? "event"),
    maxGapS: max_gap_s,
  };
}

export function windowOf(
  keys: Pick<Experiment, "start_time" | "end_time" | "timezone">,
): DailyWindow | undefined {
  const { start_time, end_time, timezone } = keys;
  if (start_time === undefined && end_time === undefined) return undefined;
  return {
    start: start_time === undefined ? 0 : timeOfDay(start_time),
    end: end_time === undefined ? NS_PER_DAY - 1 : timeOfDay(end_time),
    timezone,
  };
}

function timeOfDay(text: string): number {
  const time = parseTimeOfDay(text);
  if (time === undefined) throw new InputError(`"${text}" is not a time of day. Write it like "09:30:00".`);
  return time;
}
