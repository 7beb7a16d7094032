import type { ReadOptions } from "../data/open-book.js";
import type { FeatureColumn } from "../replay/runtime/feature-module.js";
import type { RowRequest } from "../rows/row-request.js";
import type { Clock } from "../replay/runtime/replay-request.js";
import type { DataFile } from "../storage/local/data-file.js";
import { type DailyWindow, parseSession, parseTimeOfDay, type Session } from "../time/daily-window.js";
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

export function readOptionsOf({ instrument, publisher, columns, timezone, strict }: Experiment): ReadOptions {
  return { instrument, publisher, columns, timezone, ...(strict && { strict }) };
}

export function clockOf(
  { sample, target_s, max_gap_s, max_spread_bps }: Experiment,
  purpose: Purpose,
): Clock {
  const tenthOfHorizon = Math.round((Math.min(...target_s) * NS_PER_SECOND) / 10);
  const byDefault = purpose === "run" ? "event" : tenthOfHorizon;
  return {
    period: sample === undefined ? byDefault : (parseDuration(sample) ?? "event"),
    maxGapS: max_gap_s,
    ...(max_spread_bps !== undefined && { maxSpreadBps: max_spread_bps }),
  };
}

export function windowOf(
  keys: Pick<Experiment, "start_time" | "end_time" | "timezone" | "sessions" | "holidays" | "early_closes">,
): DailyWindow | undefined {
  const { start_time, end_time, timezone, sessions, holidays, early_closes } = keys;
  if ((start_time ?? end_time ?? sessions ?? holidays ?? early_closes) === undefined) return undefined;
  const closes = Object.entries(early_closes ?? {}).map(([date, time]) => [date, timeOfDay(time)] as const);
  return {
    start: start_time === undefined ? 0 : timeOfDay(start_time),
    end: end_time === undefined ? NS_PER_DAY - 1 : timeOfDay(end_time),
    timezone,
    ...(sessions && { sessions: sessions.map(session) }),
    ...(holidays && { holidays }),
    ...(early_closes && { earlyCloses: Object.fromEntries(closes) }),
  };
}

function session(text: string): Session {
  const parsed = parseSession(text);
  if (!parsed) throw new InputError(`"${text}" is not a session. Write it like "09:30-16:00".`);
  return parsed;
}

function timeOfDay(text: string): number {
  const time = parseTimeOfDay(text);
  if (time === undefined) throw new InputError(`"${text}" is not a time of day. Write it like "09:30:00".`);
  return time;
}
