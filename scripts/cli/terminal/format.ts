import { isAbsolute, relative } from "node:path";

/** Three significant digits, as in `12.3M`. */
export function formatCount(count: number): string {
  const power = Math.min(3, Math.max(0, Math.floor(Math.log10(Number(count.toPrecision(3))) / 3)));
  return `${Number((count / 1000 ** power).toPrecision(3))}${["", "k", "M", "G"][power]}`;
}

/** As in `42s`, `3m 05s` or `2h 10m`. */
export function formatSeconds(seconds: number): string {
  const whole = Math.ceil(seconds);
  const twoDigits = (value: number): string => String(Math.floor(value) % 60).padStart(2, "0");
  if (whole < 60) return `${whole}s`;
  if (whole < 3600) return `${Math.floor(whole / 60)}m ${twoDigits(whole)}s`;
  return `${Math.floor(whole / 3600)}h ${twoDigits(whole / 60)}m`;
}

/** An ISO 8601 time, to the second. */
export function formatTime(iso: string): string {
  return `${iso.slice(0, 10)} ${iso.slice(11, 19)} UTC`;
}

export function formatPercent(share: number | null, digits: number = 2): string {
  return share === null ? "-" : `${(100 * share).toFixed(digits)}%`;
}

/** With its sign, as in `+0.057`. */
export function formatSigned(value: number | undefined, digits: number = 3): string {
  return value === undefined ? "-" : `${value < 0 ? "-" : "+"}${Math.abs(value).toFixed(digits)}`;
}

/** From the current folder, if it lies inside that. */
export function shortPath(location: string): string {
  const path = isAbsolute(location) ? relative(".", location) || "." : location;
  return path.startsWith("..") ? location : path;
}
