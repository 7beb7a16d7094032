import type { VNode } from "preact";
import { useState } from "preact/hooks";
import type { LiftView } from "../../model/model-view.js";
import type { RunRow } from "../../views/rows.js";
import type { RunView } from "../../views/run.js";
import { saveAs } from "../parts/download.js";
import { Alert, Await, Badge, Warnings } from "../parts/frame.js";
import { LiftHeadline } from "../parts/lift.js";
import { type Column, DataTable } from "../parts/table.js";
import { figureColumn, oneDecimal } from "../parts/trial-columns.js";
import { go, hrefOf } from "../state/route.js";
import { request, useLive } from "../state/server.js";
import { utcMinute } from "../text/clock.js";
import { dollars, duration, whole } from "../text/format.js";
import { MAX_COMPARED } from "./compare-runs.js";
import { runCaption, isUnpriced, RunBody } from "./run-body.js";

const linkOf = ({ run }: RunRow): string => hrefOf("runs", run);
const figure = figureColumn<RunRow>;

const STATES: Partial<Record<RunRow["stopped_because"], string>> = {
  trials: "finished",
  time: "out_of_time",
  tokens: "out_of_tokens",
  dollars: "out_of_dollars",
  patience: "out_of_patience",
  breaker: "too_many_failures",
};
const stateOf = ({ stopped_because }: RunRow): string => STATES[stopped_because] ?? stopped_because;

const COLUMNS: readonly Column<RunRow>[] = [
  {
    title: "Experiment",
    kind: "name",
    value: ({ experiment }) => experiment,
    show: (row) => <a href={linkOf(row)}>{row.experiment}</a>,
  },
  { title: "State", value: stateOf, show: (row) => <Badge status={stateOf(row)} /> },
  { title: "Proposer", value: ({ proposer }) => proposer },
  { title: "Started (UTC)", value: ({ started_at }) => utcMinute(started_at) },
  figure("Time", "Wall time", ({ seconds }) => seconds, duration),
  figure("Trials", "Settled trials", ({ trials }) => trials, whole),
  figure("Pending", "Waiting for a decision", ({ pending }) => pending.length, whole),
  figure("Best |t|", "The best score on train", ({ best_score }) => best_score, oneDecimal),
  figure("Tokens", "Sent and received", ({ tokens }) => tokens, whole),
  figure("Spend", "For models that have prices", (row) => (isUnpriced(row) ? null : row.dollars), dollars),
  { title: "Promoted", kind: "prose", value: ({ promoted }) => promoted.join(", ") },
];

export function RunsPage(): VNode {
  const [picked, setPicked] = useState<readonly number[]>([]);
  const pick: Column<RunRow> = {
    title: "Run",
    value: ({ run }) => run,
    show: ({ run }) => (
      <label onClick={(event) => event.stopPropagation()}>
        <input
          type="checkbox"
          aria-label={`Compare run ${run}`}
          checked={picked.includes(run)}
          disabled={picked.length === MAX_COMPARED && !picked.includes(run)}
          onChange={() =>
            setPicked(picked.includes(run) ? picked.filter((other) => other !== run) : [...picked, run])
          }
        />{" "}
        {run}
      </label>
    ),
  };
  const empty =
    "No research has run here. Start with `touchstone research`, or see one with `touchstone demo`.";
  return (
    <Await loaded={useLive<RunRow[]>("runs")}>
      {(runs) => (
        <DataTable
          title="Runs"
          rows={runs.toReversed()}
          columns={[pick, ...COLUMNS]}
          tools={
            <button
              type="button"
              disabled={picked.length < 2}
              title="Tick two runs or more"
              onClick={() => go("runs", "compare", ...picked.toSorted((a, b) => a - b))}
            >
              Compare
            </button>
          }
          hrefOf={linkOf}
          statusOf={stateOf}
          empty={empty}
        />
      )}
    </Await>
  );
}

export function RunPage({ id }: { id: string }): VNode {
  const [report, setReport] = useState<{ busy?: boolean; error?: string }>({});
  const lift = useLive<LiftView>(`runs/${id}/lift`);
  const saveReport = async (): Promise<void> => {
    setReport({ busy: true });
    saveAs(`research.${id}.html`, "text/html", await (await request(`runs/${id}/report`)).text());
    setReport({});
  };
  return (
    <Await loaded={useLive<RunView>(`runs/${id}`)}>
      {(run) => (
        <>
          <header class="title">
            <h1>
              Run {id}: {run.summary.experiment}
            </h1>
            <Badge status={stateOf(run.summary)} />
            <span class="note">{runCaption(run)}</span>
            <div class="actions">
              <button
                type="button"
                disabled={report.busy}
                onClick={() => void saveReport().catch((error: Error) => setReport({ error: error.message }))}
              >
                {report.busy ? "Writing…" : "Save report"}
              </button>
            </div>
          </header>
          {report.error && <Alert text={report.error} />}
          <Await loaded={lift} doing="Measuring the lift">
            {(view) => <LiftHeadline view={view} />}
          </Await>
          <Warnings texts={run.summary.warnings} />
          <RunBody run={run} linkOf={(trial) => hrefOf("trials", trial.id)} />
        </>
      )}
    </Await>
  );
}
