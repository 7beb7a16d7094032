import { scaleLinear } from "d3-scale";
import type { ComponentChildren, VNode } from "preact";
import { useLayoutEffect, useRef, useState } from "preact/hooks";
import { brief } from "../text/format.js";
import { aroundZero, correlationDomain, type Domain } from "./domain.js";

export { aroundZero, correlationDomain, type Domain };

export type AxisScale = (value: number) => number;
export type Tick = readonly [value: number, label: string];

interface PlotProps {
  readonly label: string;
  readonly x: Domain;
  readonly y: Domain;
  /** Round numbers unless given. Those that would collide are left out. */
  readonly xTicks?: readonly Tick[];
  readonly xFormat?: (value: number) => string;
  readonly yFormat?: (value: number) => string;
  readonly height?: number;
  readonly children: (x: AxisScale, y: AxisScale) => ComponentChildren;
}

const MARGIN = { left: 50, right: 16, top: 10, bottom: 22 };
const LETTER_WIDTH = 6.5;

export const roundTicks = (domain: Domain, count: number): number[] =>
  scaleLinear().domain(domain).ticks(count);

export const pathThrough = (points: readonly (readonly [number, number])[]): string =>
  points.map(([x, y], i) => `${i === 0 ? "M" : "L"}${x.toFixed(1)} ${y.toFixed(1)}`).join("");

/** Axes as wide as their panel. The children draw inside them. */
export function Plot({
  label,
  x,
  y,
  xTicks,
  xFormat = brief,
  yFormat = brief,
  height = 168,
  children,
}: PlotProps): VNode {
  const element = useRef<HTMLDivElement>(null);
  const [width, setWidth] = useState(400);
  useLayoutEffect(() => {
    const observer = new ResizeObserver(([{ contentRect }]) => setWidth(contentRect.width));
    if (element.current) observer.observe(element.current);
    return () => observer.disconnect();
  }, []);

  const [right, bottom] = [width - MARGIN.right, height - MARGIN.bottom];
  const toX = scaleLinear(x, [MARGIN.left, right]);
  const toY = scaleLinear(y, [bottom, MARGIN.top]);
  let taken = 0;
  const ticks = (xTicks ?? toX.ticks(6).map((value): Tick => [value, xFormat(value)])).filter(
    ([value, text]) => {
      const half = (text.length * LETTER_WIDTH) / 2;
      const fits = toX(value) - half >= taken && toX(value) + half <= width;
      if (fits) taken = toX(value) + half + 8;
      return fits;
    },
  );
  return (
    <div ref={element} class="plot">
      <svg role="img" aria-label={label} viewBox={`0 0 ${width} ${height}`} height={height}>
        {toY.ticks(4).map((value) => (
          <g key={value}>
            <line
              class={value === 0 ? "axis" : "grid"}
              x1={MARGIN.left}
              x2={right}
              y1={toY(value)}
              y2={toY(value)}
            />
            <text x={MARGIN.left - 6} y={toY(value) + 3.5} text-anchor="end">
              {yFormat(value)}
            </text>
          </g>
        ))}
        {ticks.map(([value, text]) => (
          <text key={value} x={toX(value)} y={height - 6} text-anchor="middle">
            {text}
          </text>
        ))}
        {children(toX, toY)}
      </svg>
    </div>
  );
}

export interface Share {
  readonly label: ComponentChildren;
  readonly value: number;
  readonly text: string;
  readonly tone?: string;
}

/** A labelled bar for each value, of which `whole` fills the width. */
export function Shares({ rows, whole }: { rows: readonly Share[]; whole: number }): VNode {
  return (
    <ul class="shares">
      {rows.map(({ label, value, text, tone = "train" }) => (
        <li>
          <span>{label}</span>
          <span class="track">
            <span class={tone} style={{ width: `${(100 * Math.abs(value)) / (whole || 1)}%` }} />
          </span>
          <span class="figure">{text}</span>
        </li>
      ))}
    </ul>
  );
}
