import { basename, dirname } from "node:path";
import { wallClockToUtcS } from "../../time/time-zone.js";
import { countAnomaly } from "../records/anomalies.js";
import type { Reading } from "../records/record-source.js";
import { dateInName } from "./dates.js";

const NOON_S = 43_200;

/**
 * LOBSTER and ITCH count from midnight in New York, and leave the date to the name of the file or its
 * folder. This gives that midnight in UTC seconds, and the date if there was one.
 */
export function newYorkDay({ name, anomalies }: Reading): { midnightS: number; dateS?: number } {
  const dateS = dateInName(basename(name)) ?? dateInName(basename(dirname(name)));
  if (dateS === undefined) countAnomaly(anomalies, "no_date");
  return { midnightS: wallClockToUtcS("America/New_York", (dateS ?? 0) + NOON_S) - NOON_S, dateS };
}
