import type { HealthReport } from "../../../analysis/splits/health-report.js";
import { type DayHealth, formatShare, type Loss, LOSSES } from "../../../engine/rows/health.js";
import { counted } from "../../../engine/text/numbers.js";
import { formatSeconds } from "../terminal/format.js";
import { formatTable } from "../terminal/output.js";

function dayRow({ date, seconds, usable_s, lost_s }: DayHealth): string[] {
  const losses = (Object.entries(lost_s) as [Loss, number][])
    .sort(([, a], [, b]) => b - a)
    .map(([loss, lost]) => `${LOSSES[loss]} ${formatShare(lost / seconds)}`);
  return [
    date,
    formatSeconds(seconds),
    formatSeconds(usable_s),
    formatShare(usable_s / seconds),
    losses.join(", "),
  ];
}

export function formatHealthReport({
  experiment,
  timezone,
  instruments,
  days,
  streams,
}: HealthReport): string {
  const total = (of: (stream: HealthReport["streams"][number]) => number): number =>
    streams.reduce((sum, stream) => sum + of(stream), 0);
  const files = new Set(streams.flatMap(({ inputs }) => inputs)).size;
  const joined = instruments
    ? `. Times are added up over its ${counted(instruments.length, "instrument")}`
    : files > streams.length
      ? `, replayed as ${counted(streams.length, "stream")}`
      : "";
  const summary = `${experiment}: ${counted(
    total(({ records }) => records),
    "record",
  )} in ${counted(files, "file")}${joined}.`;
  if (days.length === 0) return summary;
  const header = [`day (${timezone})`, "data", "usable", "share", "the rest of the time, the book was"];
  return `${summary}\n\n${formatTable(header, days.map(dayRow))}`;
}
