import type { VNode } from "preact";
import { useState } from "preact/hooks";
import type { Simulations } from "../../market/simulated.js";
import type { WorkspaceStatus } from "../../views/workspace-status.js";
import type { Subject } from "../../views/subject.js";
import { MarketTab } from "../chart/market-tab.js";
import { DecisionButtons } from "../parts/decide.js";
import { Alert, Await, Badge, Empty, Notice } from "../parts/frame.js";
import { Headline } from "../parts/headline.js";
import { useDataset } from "../parts/dataset-picker.js";
import { useKeys } from "../state/keys.js";
import { go, hrefOf } from "../state/route.js";
import { pathOf, type Query, useFetched, useLive } from "../state/server.js";
import { EvidenceTab, PromptAndReply } from "./evidence.js";
import { SimulationPicker, TradingTab } from "./trading.js";

const TABS = [
  ["evidence", "Evidence", "e"],
  ["market", "Market", "m"],
  ["trading", "Trading", "g"],
  ["prompt", "Prompt and reply", "p"],
] as const;

const NO_SIMULATION =
  "It has not been simulated alone on this data. Name it as `trading.signal` in the experiment, and run `touchstone simulate`. Simulations of several features are on the Model page.";

interface SubjectProps {
  readonly kind: "trials" | "features";
  readonly id: string;
  readonly tab?: string;
  readonly workspaceStatus: WorkspaceStatus;
}

export function SubjectPage({ kind, id, tab = "evidence", workspaceStatus }: SubjectProps): VNode {
  const loaded = useLive<Subject>(`${kind}/${id}`);
  const dataset = useDataset();
  const others = workspaceStatus.pending.filter((pending) => pending !== loaded.value?.trial?.id);
  const next = others.find((pending) => pending > Number(id)) ?? others.at(0);
  useKeys({
    ...Object.fromEntries(TABS.map(([name, , key]) => [key, () => go(kind, id, name)])),
    n: next !== undefined && (() => go("trials", next)),
  });

  const scope = loaded.value && scopeOf(loaded.value, dataset.id);
  const isTraded = tab === "market" || tab === "trading";
  const simulated = useFetched<Simulations>(
    scope && isTraded ? pathOf("simulations", scope) : undefined,
    tab,
  );
  const [chosen, choose] = useState<string>();
  const simulations = simulated.value?.simulations ?? [];
  const simulation = simulations.find(({ name }) => name === chosen) ?? simulations.at(0);

  const body = (subject: Subject): VNode => {
    if (tab === "prompt") return <PromptAndReply subject={subject} />;
    const absence = !subject.runnable
      ? `It is ${subject.status}, so its code is not run.`
      : dataset.id === null
        ? "There is no data to draw it on. Put an experiment under `experiments/`, or run research."
        : "Loading…";
    // Whatever changes the code or the seal draws it anew.
    const key = JSON.stringify([
      scope,
      subject.sourceHash,
      workspaceStatus.openings,
      workspaceStatus.openings > 0 && subject.status,
    ]);
    if (!isTraded) return <EvidenceTab key={key} subject={subject} scope={scope} absence={absence} />;
    if (!scope) return <Empty text={absence} />;
    return (
      <Await loaded={simulated} doing="Reading the data">
        {({ problems }) =>
          tab === "market" ? (
            <MarketTab key={key} name={subject.name} scope={scope} simulation={simulation?.name} />
          ) : (
            <>
              {problems.map((problem) => (
                <Alert key={problem} text={problem} />
              ))}
              {simulation ? <TradingTab simulation={simulation} /> : <Empty text={NO_SIMULATION} />}
            </>
          )
        }
      </Await>
    );
  };

  return (
    <Await loaded={loaded}>
      {(subject) => (
        <>
          <header class="title">
            <h1>
              <code>{subject.name}</code>
            </h1>
            <Badge status={subject.status} />
            <Origin subject={subject} />
            <DecisionButtons subject={subject} />
          </header>
          <p class="hypothesis">
            {subject.hypothesis}{" "}
            <span class="note">
              {subject.reference}
              {subject.trial && subject.trial.outcome !== "passed" && <Notice text={subject.trial.reason} />}
            </span>
          </p>
          {subject.edited && <Alert text={editedWarning(subject)} />}
          <Headline subject={subject} />
          <nav class="tabs" aria-label="Views">
            {TABS.map(([name, title, key]) => (
              <a key={name} href={hrefOf(kind, id, name)} aria-current={name === tab}>
                {title} <kbd aria-hidden="true">{key}</kbd>
              </a>
            ))}
            <span class="actions">
              {!subject.trial && dataset.picker}
              {simulation && simulations.length > 1 && (
                <SimulationPicker simulations={simulations} chosen={simulation} onChange={choose} />
              )}
              {next !== undefined && (
                <a href={hrefOf("trials", next)}>
                  Next in the queue <kbd aria-hidden="true">n</kbd>
                </a>
              )}
            </span>
          </nav>
          {body(subject)}
        </>
      )}
    </Await>
  );
}

function scopeOf({ runnable, trial, name }: Subject, dataset?: string | null): Query | undefined {
  if (!runnable) return undefined;
  if (trial) return { trial: trial.id };
  return dataset ? { feature: name, dataset } : undefined;
}

function editedWarning({ status, name, trial }: Subject): string {
  return status === "pending"
    ? `\`staging/trial_${trial?.id}.ts\` has changed since it was measured, so it cannot be approved. Move that file away to approve the source shown here.`
    : `\`features/${name}.ts\` has been edited since. This page is about the source that was promoted.`;
}

function Origin({ subject: { trial, params } }: { subject: Subject }): VNode {
  const settings = Object.entries(params).map(([name, value]) => `${name} = ${value}`);
  return (
    <span class="note">
      {trial && (
        <>
          trial {trial.id} of <a href={hrefOf("runs", trial.runId)}>run {trial.runId}</a> on{" "}
          {trial.experiment} · {trial.move}{" "}
          {trial.parents.map((parent, i) => (
            <>
              {i > 0 && "+ "}
              <a href={hrefOf("trials", parent)}>trial {parent}</a>{" "}
            </>
          ))}
          {settings.length > 0 && "· "}
        </>
      )}
      {settings.join(" · ")}
    </span>
  );
}
