import type { VNode } from "preact";
import type { Estimate } from "../../../analysis/statistics/figures.js";
import type { Histogram } from "../../sheet/histogram.js";
import type { TearSheet } from "../../sheet/tear-sheet.js";
import { Empty } from "../parts/frame.js";
import { utcMinute, wallClock } from "../text/clock.js";
import { brief, duration, interval, percent, signed } from "../text/format.js";
import { aroundZero, correlationDomain, pathThrough, Plot, type AxisScale } from "./plot.js";

export const TOO_LITTLE =
  "Not enough evidence: an interval needs 40 horizons of data in which the feature varies.";

export function Whisker({
  x,
  y,
  estimate,
  tone,
  name,
}: {
  x: number;
  y: AxisScale;
  estimate: Estimate;
  tone: string;
  name: string;
}): VNode {
  return (
    <g class={tone}>
      <title>{`${name}, ${tone}: ${signed(estimate.value)} (${interval(estimate)})`}</title>
      <line class="whisker" x1={x} x2={x} y1={y(estimate.low)} y2={y(estimate.high)} />
      <circle cx={x} cy={y(estimate.value)} r={3} />
    </g>
  );
}

export function CorrelationOverTime({ sheet: { splits, spanS } }: { sheet: TearSheet }): VNode {
  const spans = splits.flatMap(({ split, spans }) =>
    spans.flatMap(({ start, correlation }) => (correlation ? [{ split, start, correlation }] : [])),
  );
  if (spans.length === 0) return <Empty text={TOO_LITTLE} />;
  const nameOf = (start: number): string =>
    spanS >= 86_400 ? utcMinute(start).slice(5, 10) : wallClock(start, "UTC").slice(11, spanS < 60 ? 19 : 16);
  return (
    <Plot
      label="IC over time"
      x={[-0.5, spans.length - 0.5]}
      y={correlationDomain(spans.flatMap(({ correlation }) => [correlation.low, correlation.high]))}
      xTicks={spans.map(({ start }, i) => [i, nameOf(start)])}
    >
      {(x, y) =>
        spans.map(({ split, start, correlation }, i) => (
          <Whisker x={x(i)} y={y} estimate={correlation} tone={split} name={utcMinute(start)} />
        ))
      }
    </Plot>
  );
}

export function DecayPlot({ sheet: { splits } }: { sheet: TearSheet }): VNode {
  const lines = splits.map(({ split, figures }) => ({
    split,
    points: figures.horizons
      .flatMap(({ horizon_s, pearson }) => (pearson ? [{ horizon_s, pearson }] : []))
      .sort((a, b) => a.horizon_s - b.horizon_s),
  }));
  const all = lines.flatMap(({ points }) => points);
  if (all.length === 0) return <Empty text={TOO_LITTLE} />;
  const horizons = [...new Set(all.map(({ horizon_s }) => horizon_s))].sort((a, b) => a - b);
  const logs = horizons.map(Math.log);
  return (
    <Plot
      label="IC over each horizon"
      x={[logs[0] - 0.3, logs[logs.length - 1] + 0.3]}
      y={correlationDomain(all.flatMap(({ pearson }) => [pearson.low, pearson.high]))}
      xTicks={horizons.map((horizon, i) => [logs[i], duration(horizon)])}
    >
      {(x, y) =>
        lines.map(({ split, points }, i) => {
          const at = (horizon: number): number => x(Math.log(horizon)) + 7 * (i - (lines.length - 1) / 2);
          return (
            <>
              <path
                class={`trace ${split}`}
                d={pathThrough(points.map(({ horizon_s, pearson }) => [at(horizon_s), y(pearson.value)]))}
              />
              {points.map(({ horizon_s, pearson }) => (
                <Whisker x={at(horizon_s)} y={y} estimate={pearson} tone={split} name={duration(horizon_s)} />
              ))}
            </>
          );
        })
      }
    </Plot>
  );
}

export function DistributionPlot({ histogram }: { histogram: Histogram | null }): VNode {
  if (!histogram) return <Empty text="It has no value on train." />;
  const { low, high, shares } = histogram;
  const edge = (bin: number): number => low + (bin * (high - low)) / shares.length;
  return (
    <Plot
      label="Distribution of the feature's values"
      x={[low, high]}
      y={aroundZero(shares)}
      yFormat={(share) => `${brief(100 * share)}%`}
    >
      {(x, y) =>
        shares.map((share, bin) => (
          <rect
            class="train"
            x={x(edge(bin))}
            width={Math.max(1, x(edge(1)) - x(low) - 1)}
            y={y(share)}
            height={y(0) - y(share)}
          >
            <title>{`${brief(edge(bin))} to ${brief(edge(bin + 1))}: ${percent(share, 1)}`}</title>
          </rect>
        ))
      }
    </Plot>
  );
}
