import { render, type VNode } from "preact";
import type { Report, ReportedFeature } from "../report.js";
import { ModelBody } from "./pages/model-body.js";
import { runCaption, RunBody } from "./pages/run-body.js";
import { ModelTrading } from "./pages/trading.js";
import { Alert, Badge, Panel, Warnings } from "./parts/frame.js";
import { HealthTable } from "./parts/health.js";
import { LiftHeadline } from "./parts/lift.js";
import { DecisionLog, Headline } from "./parts/headline.js";
import { Source } from "./parts/source.js";
import { Nearest, Sheet } from "./plots/tear-sheet.js";
import { utcMinute } from "./text/clock.js";

function Feature({ subject, drawn, problem }: ReportedFeature): VNode {
  return (
    <article class="stack" id={`trial-${subject.trial?.id}`}>
      <header class="title">
        <h1>
          <code>{subject.name}</code>
        </h1>
        <Badge status={subject.status} />
        <span class="note">trial {subject.trial?.id}</span>
      </header>
      <p class="hypothesis">{subject.hypothesis}</p>
      <Headline subject={subject} />
      <div class="columns">
        <div class="stack">
          {problem && <Alert text={problem} />}
          {drawn && (
            <>
              <Sheet sheet={drawn.sheet} />
              <Panel title="Nearest features" note="correlation on train">
                <Nearest neighbours={drawn.nearest} />
              </Panel>
            </>
          )}
        </div>
        <div class="stack">
          <Source subject={subject} />
          <DecisionLog subject={subject} />
        </div>
      </div>
    </article>
  );
}

const { run, model, trading, health, modelProblem, warnings, features, version, writtenAt } = JSON.parse(
  document.getElementById("report")?.textContent ?? "",
) as Report;

render(
  <main>
    <header class="title">
      <h1>
        Run {run.summary.run}: {run.summary.experiment}
      </h1>
      <span class="note">{runCaption(run)}</span>
    </header>
    {model && <LiftHeadline view={model} />}
    {modelProblem && <Alert text={modelProblem} />}
    <Warnings texts={warnings} />
    <RunBody run={run} linkOf={({ id, outcome }) => (outcome === "passed" ? `#trial-${id}` : undefined)} />
    {health && <HealthTable health={health} />}
    {model && (
      <article class="stack" id="model">
        <header class="title">
          <h1>Model</h1>
          <span class="note">of the features held when this was written, on the run's data</span>
        </header>
        <ModelBody model={model} />
        {trading && <ModelTrading {...trading} />}
      </article>
    )}
    {features.map((feature) => (
      <Feature {...feature} />
    ))}
    <footer class="note">
      Written by Touchstone {version} on {utcMinute(writtenAt)} UTC. Correlations are with the mid, and count
      no spread or fees.
    </footer>
  </main>,
  document.body.appendChild(document.createElement("div")),
);
