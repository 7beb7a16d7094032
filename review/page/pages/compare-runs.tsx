import type { ComponentChildren, VNode } from "preact";
import { useContext, useEffect, useState } from "preact/hooks";
import type { LiftView } from "../../model/model-view.js";
import type { RunView } from "../../views/run.js";
import { Await, Legend, Panel } from "../parts/frame.js";
import { LiftWithInterval } from "../parts/lift.js";
import { funnelOf } from "../plots/funnel.js";
import { BestScores, RUN_TONES } from "../plots/run-plots.js";
import { hrefOf } from "../state/route.js";
import { get, type Loaded, pathOf, useLive, Version } from "../state/server.js";
import { utcMinute } from "../text/clock.js";
import { DASH, dollars, duration, fixed, probability, whole } from "../text/format.js";
import { isUnpriced } from "./run-body.js";

export const MAX_COMPARED = RUN_TONES.length;

type Row = readonly [title: string, show: (run: RunView) => ComponentChildren];

const periodOf = ({ from, to }: { from: number; to: number }): string =>
  `${utcMinute(from)} to ${utcMinute(to).slice(5)}`;

const SETUP: readonly Row[] = [
  ["Data", ({ summary }) => summary.splits.symbols.join(", ")],
  ["Train (UTC)", ({ summary }) => periodOf(summary.splits.train)],
  ["Validation (UTC)", ({ summary }) => periodOf(summary.splits.validation)],
  ["Horizon", ({ horizonS }) => duration(horizonS)],
  ["Proposer", ({ summary }) => summary.proposer],
  ["Started (UTC)", ({ summary }) => utcMinute(summary.started_at)],
];
const OUTCOME: readonly Row[] = [
  [
    "Features",
    ({ summary }) =>
      summary.promoted.map((name) => (
        <div>
          <code>{name}</code>
        </div>
      )),
  ],
  ["Best train |t|", ({ summary }) => fixed(summary.best_score, 1)],
  [
    "Error budget spent on its data",
    ({ summary: { error_budget } }) => (error_budget.spent > 0 ? probability(error_budget.spent) : 0),
  ],
  ["Time", ({ summary }) => duration(summary.seconds)],
  ["Tokens", ({ summary }) => whole(summary.tokens)],
  ["Spend", ({ summary }) => (isUnpriced(summary) ? "unpriced" : dollars(summary.dollars))],
];

function useRuns(ids: readonly string[]): Loaded<RunView[]> {
  const [loaded, setLoaded] = useState<Loaded<RunView[]>>({});
  useEffect(() => {
    Promise.all(ids.map((id) => get<RunView>(`runs/${id}`))).then(
      (value) => setLoaded({ value }),
      (error: Error) => setLoaded({ error: error.message }),
    );
  }, [ids.join(), useContext(Version)]);
  return loaded;
}

function OwnLift({ run }: { run: number }): VNode {
  const { value, error } = useLive<LiftView>(pathOf(`runs/${run}/lift`, { own: true }));
  if (!value) return <span class={error ? "down" : "note"}>{error ?? "Fitting…"}</span>;
  return value.comparison ? <LiftWithInterval lift={value.comparison.lift} /> : <>{DASH}</>;
}

export function CompareRunsPage({ ids }: { ids: readonly string[] }): VNode {
  return <Await loaded={useRuns(ids.slice(0, MAX_COMPARED))}>{(runs) => <SideBySide runs={runs} />}</Await>;
}

function SideBySide({ runs }: { runs: readonly RunView[] }): VNode {
  const lift: Row = [
    "Lift of its own features, walk-forward",
    ({ summary }) => <OwnLift run={summary.run} />,
  ];
  const stages = funnelOf([]).map(([stage], i): Row => [
    stage,
    ({ trials }) => whole(funnelOf(trials)[i][1]),
  ]);
  return (
    <div class="columns">
      <Panel title="Runs side by side" note="a lift is measured against the other features held now">
        <div class="scroll">
          <table class="rows compared">
            <thead>
              <tr>
                <td />
                {runs.map(({ summary: { run, experiment } }, i) => (
                  <th scope="col">
                    <i class={`swatch ${RUN_TONES[i]}`} />
                    <a href={hrefOf("runs", run)}>
                      Run {run}: {experiment}
                    </a>
                  </th>
                ))}
              </tr>
            </thead>
            <tbody>
              {[lift, ...SETUP, ...stages, ...OUTCOME].map(([title, show]) => (
                <tr key={title}>
                  <th scope="row">{title}</th>
                  {runs.map((run) => (
                    <td key={run.summary.run}>{show(run)}</td>
                  ))}
                </tr>
              ))}
            </tbody>
          </table>
        </div>
      </Panel>
      <Panel
        title="Best score so far"
        note="train |t| by trial; a dot passed validation"
        tools={<Legend entries={runs.map(({ summary }, i) => [RUN_TONES[i], `run ${summary.run}`])} />}
      >
        <BestScores runs={runs} />
      </Panel>
    </div>
  );
}
