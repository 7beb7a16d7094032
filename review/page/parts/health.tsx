import type { VNode } from "preact";
import { type DayHealth, type Loss, LOSSES } from "../../../engine/rows/health.js";
import type { HealthView } from "../../views/health.js";
import { duration, percent } from "../text/format.js";
import { type Column, DataTable } from "./table.js";
import { figureColumn } from "./trial-columns.js";

const figure = figureColumn<DayHealth>;

function lossesOf({ lost_s }: DayHealth): string {
  return Object.entries(lost_s)
    .sort((a, b) => b[1] - a[1])
    .map(([loss, seconds]) => `${LOSSES[loss as Loss]} for ${duration(seconds)}`)
    .join("; ");
}

export function HealthTable({ health: { days, timezone } }: { health: HealthView }): VNode {
  const columns: Column<DayHealth>[] = [
    { title: `Day (${timezone})`, value: ({ date }) => date },
    figure("Span", "From the day's first event to its last", ({ seconds }) => seconds, duration),
    figure("Usable", "The time that gave rows", ({ usable_s }) => usable_s, duration),
    figure(
      "Share",
      "Of the span",
      ({ usable_s, seconds }) => usable_s / seconds,
      (share) => percent(share, 1),
    ),
    { title: "Otherwise the book was", kind: "prose", value: lossesOf },
  ];
  return <DataTable title="Health" rows={days} columns={columns} empty="The data has no events." passive />;
}
