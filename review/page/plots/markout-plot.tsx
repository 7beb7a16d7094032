import type { VNode } from "preact";
import type { MarkoutCell } from "../../../analysis/scan/markouts.js";
import { brief, fixed, whole } from "../text/format.js";
import { aroundZero, pathThrough, Plot } from "./plot.js";

/** Standard errors in a 95% interval. */
const Z = 1.96;

/** Its lower end is enough to name a bucket on an axis. */
const tickOf = (label: string): string => label.replace(/ to .*/, "");

export function MarkoutPlot({ name, cells }: { name: string; cells: readonly MarkoutCell[] }): VNode {
  const ends = ({ residual, residualError }: MarkoutCell): number[] =>
    [-Z, Z].map((z) => residual + z * (residualError ?? 0));
  return (
    <Plot
      label={`Markouts by ${name}`}
      x={[-0.5, cells.length - 0.5]}
      y={aroundZero(cells.flatMap((cell) => [cell.markout, ...ends(cell)]))}
      xTicks={cells.map(({ buckets }, i) => [i, tickOf(buckets[0].label)])}
    >
      {(x, y) => (
        <>
          <path class="trace absent" d={pathThrough(cells.map(({ markout }, i) => [x(i), y(markout)]))} />
          {cells.map((cell, i) => {
            const { buckets, events, markout, residual, t } = cell;
            const [low, high] = ends(cell);
            const figures = `markout ${brief(markout)}, beyond the baseline ${brief(residual)}, t = ${fixed(t, 1)}`;
            return (
              <g class="train">
                <title>{`${name} ${buckets[0].label}: ${whole(events)} events, ${figures}`}</title>
                <line class="whisker" x1={x(i)} x2={x(i)} y1={y(low)} y2={y(high)} />
                <circle cx={x(i)} cy={y(residual)} r={3} />
              </g>
            );
          })}
        </>
      )}
    </Plot>
  );
}
