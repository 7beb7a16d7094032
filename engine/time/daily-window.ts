import { NS_PER_DAY, NS_PER_SECOND } from "./timestamp.js";

/** Both ends are included, and one that ends before it starts runs over midnight. */
export interface Session {
  /** Nanoseconds past 00:00 on a zone's clocks. */
  readonly start: number;
  readonly end: number;
}

/** The same stretch of every day on a zone's clocks, so it follows daylight saving. */
export interface DailyWindow extends Session {
  readonly timezone: string;
  /** When the market is open. */
  readonly sessions?: readonly Session[];
  /** Dates such as `2024-11-28`. */
  readonly holidays?: readonly string[];
  /** By date, in nanoseconds past 00:00. */
  readonly earlyCloses?: Readonly<Record<string, number>>;
}

/** Nanoseconds past 00:00 for `09:30`, `9:30:00.5`, `4:00 PM` or `24:00`; undefined for anything else. */
export function parseTimeOfDay(text: string): number | undefined {
  const match = /^(\d\d?):([0-5]\d)(?::([0-5]\d)(?:[.,](\d{1,9}))?)?\s*(?:([ap])\.?m\.?)?$/i.exec(
    text.trim(),
  );
  if (!match) return undefined;
  const [, hour, minute, second = "0", decimals = "", half = ""] = match;
  if (half && (Number(hour) < 1 || Number(hour) > 12)) return undefined;
  const hours = half ? (Number(hour) % 12) + (half.toLowerCase() === "p" ? 12 : 0) : Number(hour);
  const seconds = hours * 3600 + Number(minute) * 60 + Number(second);
  const time = seconds * NS_PER_SECOND + Number(decimals.padEnd(9, "0"));
  return time <= NS_PER_DAY ? time : undefined;
}

/** For `09:30-16:00`; undefined for anything else. */
export function parseSession(text: string): Session | undefined {
  const times = text.split(/[-–—]|\bto\b/).map(parseTimeOfDay);
  const [start, end] = times;
  return times.length === 2 && start !== undefined && end !== undefined && start !== end
    ? { start, end }
    : undefined;
}
