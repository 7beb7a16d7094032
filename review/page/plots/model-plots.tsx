import type { VNode } from "preact";
import type { Comparison } from "../../../analysis/models/comparison.js";
import type { ModelView } from "../../model/model-view.js";
import { Empty } from "../parts/frame.js";
import { brief, signed } from "../text/format.js";
import { aroundZero, pathThrough, Plot, Shares } from "./plot.js";
import { timeTicks } from "./time-ticks.js";

const WEIGHTS_SHOWN = 16;

type Line = readonly [tone: string, name: string, key: "model" | "baseline" | "best_single"];

/** Without promoted features, the baseline is the model. */
export function gainLines({ parts }: Comparison): Line[] {
  const baseline: Line[] = parts.length > 0 ? [["validation", "without the promoted", "baseline"]] : [];
  return [["train", "model", "model"], ...baseline, ["absent", "best single feature", "best_single"]];
}

/** Blocks are evenly spaced, which leaves out the hours in which the market is shut. */
export function GainPlot({ comparison }: { comparison: Comparison }): VNode {
  const { gain } = comparison;
  if (gain.length === 0) return <Empty text="Not enough evidence: it takes 40 horizons of scored data." />;
  const lines = gainLines(comparison);
  return (
    <Plot
      label="Each model's out-of-sample R² as it builds up"
      x={[-1, gain.length - 1]}
      y={aroundZero(gain.flatMap((point) => lines.map(([, , key]) => point[key])))}
      xTicks={timeTicks(
        gain.map(({ time_s }) => time_s),
        12,
      )}
      yFormat={(share) => `${brief(100 * share)}%`}
      height={230}
    >
      {(x, y) =>
        lines.toReversed().map(([tone, name, key]) => (
          <path
            class={`trace ${tone}`}
            d={pathThrough([0, ...gain.map((point) => point[key])].map((total, i) => [x(i - 1), y(total)]))}
          >
            <title>{name}</title>
          </path>
        ))
      }
    </Plot>
  );
}

export function WeightsPlot({ model: { weights, promoted } }: { model: ModelView }): VNode {
  if (weights.length === 0) return <Empty text="No feature has a weight." />;
  const isPromoted = (name: string): boolean => promoted.some((each) => each.name === name);
  const shown = weights.filter(({ name }, rank) => rank < WEIGHTS_SHOWN || isPromoted(name));
  const rows = shown.map(({ name, weight }) => ({
    label: (
      <>
        <code>{name}</code> {isPromoted(name) && <span class="badge promoted">promoted</span>}
      </>
    ),
    value: weight,
    text: `${weight > 0 ? "+" : ""}${brief(Number(weight.toPrecision(2)))}`,
    tone: weight > 0 ? "up" : "down",
  }));
  return <Shares rows={rows} whole={Math.abs(weights[0].weight)} />;
}

export function CorrelationMatrix({ names, values }: ModelView["correlations"]): VNode {
  if (names.length < 2) return <Empty text="It takes two features that vary." />;
  return (
    <div class="scroll">
      <table class="matrix">
        <thead>
          <tr>
            <td />
            {names.map((name, j) => (
              <th scope="col" title={name}>
                {j + 1}
              </th>
            ))}
          </tr>
        </thead>
        <tbody>
          {names.map((name, i) => (
            <tr key={name}>
              <th scope="row">
                {i + 1} <code>{name}</code>
              </th>
              {values[i].map((value, j) => (
                <td
                  class={i === j ? "absent" : value < 0 ? "negative" : "positive"}
                  style={{ "--strength": `${Math.round(60 * Math.abs(value))}%` }}
                  title={`${name} with ${names[j]}: ${signed(value)}`}
                >
                  {i === j
                    ? ""
                    : value
                        .toFixed(2)
                        .replace(/^-(?=0\.00)/, "")
                        .replace("0.", ".")
                        .replace("-", "−")}
                </td>
              ))}
            </tr>
          ))}
        </tbody>
      </table>
    </div>
  );
}
