import { createContext, type VNode } from "preact";
import { useContext, useState } from "preact/hooks";
import type { Decision } from "../../../agent/ledger/decisions.js";
import type { DecisionRequest } from "../../server/requests.js";
import type { DecisionRow } from "../../views/decisions.js";
import type { Subject } from "../../views/subject.js";
import { useKeys } from "../state/keys.js";
import { postDecision } from "../state/server.js";
import { Alert, Dialog, Notice } from "./frame.js";

/** Told of each decision that this page has made. */
export const OnDecided = createContext<(decision: Decision) => void>(() => undefined);

export interface Proposal {
  readonly name: string;
  readonly effect: string;
  readonly request: DecisionRequest;
}

const VERBS = { approve: "Approve", reject: "Reject", retire: "Retire", restore: "Restore", undo: "Undo" };
const KEYS = { approve: "a", reject: "r", retire: "x", restore: "x", undo: "u" };
const PROMPTED = "The reason reaches later prompts, so keep validation and test figures out of it.";

export function undoing({ id, kind, featureId, who }: DecisionRow): Proposal {
  const effect = `This takes back decision ${id} (${kind}, by ${who}). The record keeps both.`;
  return { name: `${kind} ${featureId}`, effect, request: { kind: "undo", decision: id } };
}

function proposalsFor({ name, status, trial, sourceHash, edited, decisions }: Subject): Proposal[] {
  const proposals: Proposal[] = [];
  const offer = (request: DecisionRequest, effect: string): unknown =>
    proposals.push({ name, effect, request });
  if (status === "pending" && trial) {
    const writes = `This writes the source \`${sourceHash.slice(0, 12)}\` to \`features/${name}.ts\`, for every later run to use.`;
    if (!edited) offer({ kind: "approve", trial: trial.id, sourceHash }, writes);
    offer({ kind: "reject", trial: trial.id }, PROMPTED);
  } else if (status === "retired") {
    offer({ kind: "restore", feature: name }, "This brings it back into the registry.");
  } else if (status === "promoted" || status === "built-in" || status === "workspace") {
    offer({ kind: "retire", feature: name }, `This moves it to \`features/retired/\`. ${PROMPTED}`);
  }
  const last = decisions.findLast(({ inForce }) => inForce);
  return last ? [...proposals, undoing(last)] : proposals;
}

export function DecisionButtons({ subject }: { subject: Subject }): VNode {
  const [asked, setAsked] = useState<Proposal>();
  const proposals = proposalsFor(subject);
  useKeys(Object.fromEntries(proposals.map((each) => [KEYS[each.request.kind], () => setAsked(each)])));
  return (
    <div class="actions">
      {proposals.map((proposal) => {
        const { kind } = proposal.request;
        return (
          <button
            key={kind}
            type="button"
            class={kind === "approve" ? "primary" : undefined}
            aria-keyshortcuts={KEYS[kind]}
            onClick={() => setAsked(proposal)}
          >
            {VERBS[kind]} <kbd aria-hidden="true">{KEYS[kind]}</kbd>
          </button>
        );
      })}
      {asked && <Confirmation proposal={asked} onClose={() => setAsked(undefined)} />}
    </div>
  );
}

export function Confirmation({
  proposal: { name, effect, request },
  onClose,
}: {
  proposal: Proposal;
  onClose: () => void;
}): VNode {
  const onDecided = useContext(OnDecided);
  const [reason, setReason] = useState("");
  const [outcome, setOutcome] = useState<{ busy?: boolean; error?: string }>({});
  const isRequired = request.kind === "reject";
  const submit = (event: Event): void => {
    event.preventDefault();
    setOutcome({ busy: true });
    postDecision({ ...request, reason }).then(
      (decision) => {
        onClose();
        onDecided(decision);
      },
      (error: Error) => setOutcome({ error: error.message }),
    );
  };
  return (
    <Dialog title={`${VERBS[request.kind]} ${name}`} onClose={onClose}>
      <form onSubmit={submit}>
        <p>
          <Notice text={effect} />
        </p>
        <label>
          Reason{isRequired ? "" : " (optional)"}
          <input
            autofocus
            required={isRequired}
            maxLength={2000}
            value={reason}
            onInput={(event) => setReason(event.currentTarget.value)}
          />
        </label>
        {outcome.error && <Alert text={outcome.error} />}
        <div class="actions">
          <button type="button" onClick={onClose}>
            Cancel
          </button>
          <button type="submit" class="primary" disabled={outcome.busy}>
            {outcome.busy ? "Checking…" : VERBS[request.kind]}
          </button>
        </div>
      </form>
    </Dialog>
  );
}
