import type { VNode } from "preact";
import { useState } from "preact/hooks";
import type { DecisionRow } from "../../views/decisions.js";
import { Confirmation, undoing } from "../parts/decide.js";
import { Await, Badge } from "../parts/frame.js";
import { type Column, DataTable } from "../parts/table.js";
import { hrefOf } from "../state/route.js";
import { useLive } from "../state/server.js";
import { utcMinute } from "../text/clock.js";

const linkOf = ({ trialId, featureId }: DecisionRow): string =>
  trialId === undefined ? hrefOf("features", featureId) : hrefOf("trials", trialId);

const standingOf = ({ inForce, undoes }: DecisionRow): string =>
  inForce ? "in force" : undoes === undefined ? "undone" : `undoes ${undoes}`;

export function DecisionsPage(): VNode {
  const [undone, setUndone] = useState<DecisionRow>();
  const undoButton = (row: DecisionRow): VNode => (
    <button type="button" aria-label={`Undo decision ${row.id}`} onClick={() => setUndone(row)}>
      Undo
    </button>
  );
  const columns: Column<DecisionRow>[] = [
    { title: "Decision", value: ({ id }) => id },
    { title: "Kind", value: ({ kind }) => kind, show: ({ kind }) => <Badge status={kind} /> },
    {
      title: "Feature",
      kind: "name",
      value: ({ featureId }) => featureId,
      show: (row) => <a href={linkOf(row)}>{row.featureId}</a>,
    },
    { title: "Who", value: ({ who }) => who },
    {
      title: "When (UTC)",
      value: ({ decidedAt }) => decidedAt,
      show: ({ decidedAt }) => utcMinute(decidedAt),
    },
    {
      title: "Source hash",
      kind: "name",
      value: ({ sourceHash }) => sourceHash,
      show: ({ sourceHash }) => sourceHash.slice(0, 12),
    },
    {
      title: "Reason",
      kind: "prose",
      value: ({ reason }) => reason,
      show: ({ reason }) => <p class="whole">{reason}</p>,
    },
    {
      title: "Standing",
      value: standingOf,
      show: (row) => (row.inForce ? undoButton(row) : standingOf(row)),
    },
  ];
  return (
    <>
      <Await loaded={useLive<DecisionRow[]>("decisions")}>
        {(rows) => (
          <DataTable
            title="Decisions"
            rows={rows.toReversed()}
            columns={columns}
            hrefOf={linkOf}
            statusOf={({ kind }) => kind}
            empty="Nothing has been decided yet."
          />
        )}
      </Await>
      {undone && <Confirmation proposal={undoing(undone)} onClose={() => setUndone(undefined)} />}
    </>
  );
}
