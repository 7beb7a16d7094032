import type { VNode } from "preact";
import type { TrialRow } from "../../views/rows.js";
import type { RunView } from "../../views/run.js";
import { Empty } from "../parts/frame.js";
import { scoreOf } from "../parts/trial-columns.js";
import { brief, fixed, whole, words } from "../text/format.js";
import { funnelOf } from "./funnel.js";
import { aroundZero, type Domain, pathThrough, Plot, roundTicks, Shares, type Tick } from "./plot.js";

type Trials = readonly TrialRow[];

const CAUSES: Partial<Record<TrialRow["status"], string>> = {
  copy: "Copy of a known feature",
  weak: "Weak on train",
  finalist: "Waits for its test",
  superseded: "A relative did better",
  untested: "No data or budget to test",
  failed_validation: "Failed validation",
  declined: "Rejected by a person",
  retired: "Retired since",
};
const MAX_CAUSES = 7;

export function Funnel({ run: { trials } }: { run: RunView }): VNode {
  const rows = funnelOf(trials).map(([label, value]) => ({
    label,
    value,
    text: whole(value),
    tone: label === "Promoted" ? "up" : "train",
  }));
  return <Shares rows={rows} whole={trials.length} />;
}

export function Causes({ trials }: { trials: Trials }): VNode {
  const counts = new Map<string, number>();
  for (const { status, rule } of trials) {
    const cause = status === "rejected" ? `Refused: ${rule ?? "no finding"}` : CAUSES[status];
    if (cause) counts.set(cause, (counts.get(cause) ?? 0) + 1);
  }
  if (counts.size === 0) return <Empty text="None has fallen." />;
  const causes = [...counts].sort((a, b) => b[1] - a[1]);
  if (causes.length > MAX_CAUSES) {
    causes.push(["Other", causes.splice(MAX_CAUSES - 1).reduce((sum, [, count]) => sum + count, 0)]);
  }
  return (
    <Shares
      rows={causes.map(([label, value]) => ({ label, value, text: whole(value), tone: "absent" }))}
      whole={trials.length}
    />
  );
}

function trialAxis(trials: Trials): { x: Domain; xTicks: Tick[] } {
  const x = [0.5, trials.length + 0.5] as const;
  const places = roundTicks(x, 6).filter(Number.isInteger);
  return { x, xTicks: places.map((place) => [place, String(trials[place - 1].id)]) };
}

export function BestScore({ run: { trials } }: { run: RunView }): VNode {
  const scored = trials.flatMap((trial, i) => {
    const score = scoreOf(trial);
    return score === undefined ? [] : [{ ...trial, place: i + 1, score }];
  });
  if (scored.length === 0) return <Empty text="No trial has a score." />;
  const axis = trialAxis(trials);
  return (
    <Plot
      label="Each trial's score on train, and the best so far"
      {...axis}
      y={aroundZero(scored.flatMap(({ score, screen }) => [score, screen]))}
    >
      {(x, y) => {
        let best = scored[0].score;
        const steps = scored.map(({ place, score }) => `H${x(place)}V${y((best = Math.max(best, score)))}`);
        const bars = scored.map(({ place, screen }) => `H${x(place)}V${y(screen)}`);
        return (
          <>
            <path
              class="threshold"
              fill="none"
              d={`M${x(axis.x[0])} ${y(scored[0].screen)}${bars.join("")}H${x(axis.x[1])}`}
            />
            <path
              class="trace train"
              d={`M${x(scored[0].place)} ${y(scored[0].score)}${steps.join("")}H${x(axis.x[1])}`}
            />
            {scored.map(({ id, name, place, score, outcome, status }) => (
              <circle
                key={id}
                class={outcome === "passed" ? "up" : outcome === "failed_validation" ? "down" : "absent"}
                cx={x(place)}
                cy={y(score)}
                r={outcome === "passed" ? 4 : 2.5}
              >
                <title>{`${id} ${name}: |t| = ${fixed(score, 1)}, ${words(status)}`}</title>
              </circle>
            ))}
          </>
        );
      }}
    </Plot>
  );
}

/** In dollars where the models have prices, and otherwise in tokens. */
export function SpendPlot({ trials, unit }: { trials: Trials; unit: "dollars" | "tokens" }): VNode {
  let total = 0;
  const totals = trials.map((trial) => (total += trial[unit]));
  const format = (value: number): string =>
    unit === "dollars"
      ? `$${total < 0.1 ? brief(value) : fixed(value, 2)}`
      : value.toLocaleString("en-US", { notation: "compact" });
  return (
    <Plot label={`The ${unit} spent so far`} {...trialAxis(trials)} y={aroundZero([total])} yFormat={format}>
      {(x, y) => (
        <path class="trace train" d={pathThrough([0, ...totals].map((sum, i) => [x(i + 0.5), y(sum)]))} />
      )}
    </Plot>
  );
}

export const RUN_TONES = ["train", "validation", "test", "up", "down"];

/** Several runs on one axis, which counts each run's own trials. */
export function BestScores({ runs }: { runs: readonly RunView[] }): VNode {
  const lines = runs.map(({ trials }) => {
    let best = 0;
    return trials.map((trial) => (best = Math.max(best, scoreOf(trial) ?? 0)));
  });
  const x = [0, Math.max(1, ...lines.map(({ length }) => length))] as const;
  const xTicks = roundTicks(x, 6)
    .filter(Number.isInteger)
    .map((count): Tick => [count, whole(count)]);
  return (
    <Plot
      label="Each run's best score on train so far"
      x={x}
      xTicks={xTicks}
      y={aroundZero(lines.map((line) => line.at(-1)))}
      height={260}
    >
      {(x, y) =>
        runs.map(({ trials }, r) => (
          <g class={RUN_TONES[r]}>
            <path
              class="trace"
              d={`M${x(0)} ${y(0)}${lines[r].map((best, i) => `H${x(i + 1)}V${y(best)}`).join("")}`}
            />
            {trials.map((trial, i) =>
              trial.outcome === "passed" ? (
                <circle cx={x(i + 1)} cy={y(scoreOf(trial) ?? 0)} r={4}>
                  <title>{trial.name}</title>
                </circle>
              ) : null,
            )}
          </g>
        ))
      }
    </Plot>
  );
}
