import type { VNode } from "preact";
import type { SheetCuts, SplitCut } from "../../sheet/cuts.js";
import { Empty } from "../parts/frame.js";
import { brief } from "../text/format.js";
import { aroundZero, correlationDomain, pathThrough, Plot } from "./plot.js";
import { TOO_LITTLE, Whisker } from "./sheet-plots.js";
import { timeTicks } from "./time-ticks.js";

const FIFTHS = ["lowest", "2nd", "3rd", "4th", "highest"];
const FIFTH_TONES = ["down", "down faint", "absent", "up faint", "up"];

const endsOf = (cuts: readonly SplitCut[]): number[] =>
  cuts.flatMap(({ estimates }) => estimates.flatMap((each) => (each ? [each.low, each.high] : [])));

export function QuantileReturns({ cuts: { quantiles }, unit }: { cuts: SheetCuts; unit: string }): VNode {
  const ends = endsOf(quantiles);
  if (ends.length === 0) return <Empty text={TOO_LITTLE} />;
  const width = 0.7 / quantiles.length;
  return (
    <Plot
      label="Mean return in each fifth of the feature's values"
      x={[-0.5, 4.5]}
      y={aroundZero(ends)}
      xTicks={FIFTHS.map((name, i) => [i, name])}
    >
      {(x, y) =>
        quantiles.map(({ split, estimates }, g) =>
          estimates.map((mean, i) => {
            if (!mean) return null;
            const [left, size] = [x(i - 0.35 + g * width), Math.max(1, x(width) - x(0) - 2)];
            return (
              <g class={split}>
                <title>{`${FIFTHS[i]} fifth, ${split}: ${brief(mean.value)} ${unit} (${brief(mean.low)} to ${brief(mean.high)})`}</title>
                <rect
                  x={left}
                  width={size}
                  y={y(Math.max(0, mean.value))}
                  height={Math.abs(y(mean.value) - y(0))}
                />
                <line
                  class="error-bar"
                  x1={left + size / 2}
                  x2={left + size / 2}
                  y1={y(mean.low)}
                  y2={y(mean.high)}
                />
              </g>
            );
          }),
        )
      }
    </Plot>
  );
}

export const FIFTHS_LEGEND = [
  ["down", "lowest"],
  ["up", "highest"],
] as const;

export function CumulativeReturns({ cuts: { cumulative } }: { cuts: SheetCuts }): VNode {
  if (cumulative.length < 2) return <Empty text={TOO_LITTLE} />;
  const domain = aroundZero(cumulative.flatMap(({ returns }) => returns));
  return (
    <Plot
      label="Cumulative return in each fifth of the feature's values"
      x={[-1, cumulative.length - 1]}
      y={domain}
      xTicks={timeTicks(
        cumulative.map(({ timeS }) => timeS),
        8,
      )}
    >
      {(x, y) => (
        <>
          {cumulative.map(({ split }, i) =>
            i > 0 && split !== cumulative[i - 1].split ? (
              <line class="threshold" x1={x(i - 1)} x2={x(i - 1)} y1={y(domain[0])} y2={y(domain[1])}>
                <title>{`${split} starts`}</title>
              </line>
            ) : null,
          )}
          {FIFTHS.map((name, fifth) => (
            <path
              class={`trace ${FIFTH_TONES[fifth]}`}
              d={pathThrough(
                [0, ...cumulative.map(({ returns }) => returns[fifth])].map((total, i) => [
                  x(i - 1),
                  y(total),
                ]),
              )}
            >
              <title>{`${name} fifth`}</title>
            </path>
          ))}
        </>
      )}
    </Plot>
  );
}

/** The IC in each bucket. One without a name is left out. */
export function CutPlot({
  label,
  cuts,
  names,
}: {
  label: string;
  cuts: readonly SplitCut[];
  names: readonly (string | undefined)[];
}): VNode {
  const ends = endsOf(cuts);
  if (ends.length === 0) return <Empty text={TOO_LITTLE} />;
  const buckets = names.flatMap((name, index) => (name === undefined ? [] : [{ name, index }]));
  return (
    <Plot
      label={label}
      x={[-0.5, buckets.length - 0.5]}
      y={correlationDomain(ends)}
      xTicks={buckets.map(({ name }, i) => [i, name])}
    >
      {(x, y) =>
        cuts.map(({ split, estimates }, s) =>
          buckets.map(({ name, index }, i) => {
            const estimate = estimates[index];
            return (
              estimate && (
                <Whisker
                  x={x(i) + 9 * (s - (cuts.length - 1) / 2)}
                  y={y}
                  estimate={estimate}
                  tone={split}
                  name={name}
                />
              )
            );
          }),
        )
      }
    </Plot>
  );
}
