import { InputError } from "../errors.js";

const MS_PER_DAY = 86_400_000;
const MAX_DAYS = 4000;
/** Tardis exports a day at about 06:00 UTC on the next. */
const EXPORT_DELAY_MS = 30 * 3_600_000;

const dayAt = (ms: number): string => new Date(ms).toISOString().slice(0, 10);

export const isFreeDay = (day: string): boolean => day.endsWith("-01");

/** The latest first of a month that has been exported. */
export function latestFreeDay(nowMs: number = Date.now()): string {
  return `${dayAt(nowMs - EXPORT_DELAY_MS).slice(0, 7)}-01`;
}

function startOf(text: string): number {
  const day = /^\d{4}-\d\d$/.test(text) ? `${text}-01` : text;
  const ms = /^\d{4}-\d\d-\d\d$/.test(day) ? Date.parse(day) : NaN;
  if (!Number.isNaN(ms) && dayAt(ms) === day) return ms;
  throw new InputError(
    `"${text}" is not a date. Give a day (2024-03-01), a month for its first day (2024-03), or a range of either (2024-01..2024-06).`,
  );
}

/** The UTC days that these stand for, in order. A month is its first day, and a range includes both ends. */
export function parseDays(dates: readonly string[]): string[] {
  const days = dates.flatMap((text) => {
    const [first, last = first, ...more] = text.split("..");
    const [from, to] = [startOf(first), startOf(more.length > 0 ? text : last)];
    const count = (to - from) / MS_PER_DAY + 1;
    if (count < 1) throw new InputError(`${text} ends before it starts. Give the earlier date first.`);
    if (count > MAX_DAYS) throw new InputError(`${text} is longer than the limit of ${MAX_DAYS} days.`);
    const all = Array.from({ length: count }, (_, index) => dayAt(from + index * MS_PER_DAY));
    return first.length === 7 && last.length === 7 ? all.filter(isFreeDay) : all;
  });
  return [...new Set(days)].sort();
}
