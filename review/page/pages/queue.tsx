import type { VNode } from "preact";
import type { TrialRow } from "../../views/rows.js";
import { Await, Notice } from "../parts/frame.js";
import { type Column, DataTable } from "../parts/table.js";
import { trialColumns } from "../parts/trial-columns.js";
import { hrefOf } from "../state/route.js";
import { useLive } from "../state/server.js";

const linkOf = ({ id }: TrialRow): string => hrefOf("trials", id);

const [NUMBER, ...REST] = trialColumns(linkOf);
const COLUMNS: readonly Column<TrialRow>[] = [
  NUMBER,
  {
    title: "Run",
    value: ({ runId }) => runId,
    show: ({ runId }) => <a href={hrefOf("runs", runId)}>{runId}</a>,
  },
  { title: "Experiment", kind: "name", value: ({ experiment }) => experiment },
  ...REST,
  {
    title: "Hypothesis",
    kind: "prose",
    value: ({ hypothesis, reason }) => hypothesis ?? reason,
    show: ({ hypothesis, reason }) => hypothesis ?? <Notice text={reason} />,
  },
];

/** Those that passed come first, and then the latest. */
const byInterest = (a: TrialRow, b: TrialRow): number =>
  Number(b.outcome === "passed") - Number(a.outcome === "passed") || b.id - a.id;

export function QueuePage(): VNode {
  return (
    <Await loaded={useLive<TrialRow[]>("trials")}>
      {(trials) => {
        const pending = trials.filter(({ status }) => status === "pending");
        return (
          <>
            <DataTable
              title="Waiting for a decision"
              rows={pending}
              columns={COLUMNS}
              hrefOf={linkOf}
              passive={pending.length === 0}
              empty="Nothing waits. With `promotion: review`, candidates that pass validation come here."
            />
            <DataTable
              title="All candidates"
              rows={trials.toSorted(byInterest)}
              columns={COLUMNS}
              hrefOf={linkOf}
              statusOf={({ status }) => status}
              passive={pending.length > 0}
              empty="No research has run here. Start with `touchstone research`, or see one with `touchstone demo`."
            />
          </>
        );
      }}
    </Await>
  );
}
