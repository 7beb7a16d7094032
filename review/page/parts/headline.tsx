import type { VNode } from "preact";
import type { Subject } from "../../views/subject.js";
import { utcMinute } from "../text/clock.js";
import { fixed, interval, percent, probability, signed } from "../text/format.js";
import { Badge, Panel, Stat } from "./frame.js";
import { scoreOf } from "./trial-columns.js";

/** What the loop measured when it judged the trial, on clipped values. */
export function Headline({ subject: { evidence, trial } }: { subject: Subject }): VNode | null {
  if (!evidence || evidence.train.failure) return null;
  const { train, validation } = evidence;
  return (
    <dl class="stats">
      <Stat
        label="Partial IC, train"
        note={train.partial_correlation ? interval(train.partial_correlation) : undefined}
      >
        {signed(train.partial_correlation?.value)}
      </Stat>
      <Stat label="Train |t|">{fixed(trial && scoreOf(trial), 1)}</Stat>
      {validation && (
        <>
          <Stat
            label="Partial IC, validation"
            note={validation.partial_correlation ? interval(validation.partial_correlation) : undefined}
          >
            {signed(validation.partial_correlation?.value)}
          </Stat>
          <Stat
            label={["Validation p", /from the [^,]+/.exec(validation.reason)?.[0]].filter(Boolean).join(", ")}
            note={
              validation.p_value === null ? validation.reason : `needs < ${probability(validation.alpha)}`
            }
          >
            <span class={validation.passed ? "up" : "down"}>{probability(validation.p_value)}</span>
          </Stat>
          <Stat label="R² added, validation" note={`${percent(validation.r2_alone, 2)} alone`}>
            {percent(validation.r2_added, 2)}
          </Stat>
        </>
      )}
      <Stat label="Nearest when judged" note={train.nearest?.name}>
        {signed(train.nearest?.correlation)}
      </Stat>
    </dl>
  );
}

export function DecisionLog({ subject: { decisions } }: { subject: Subject }): VNode | null {
  if (decisions.length === 0) return null;
  return (
    <Panel title="Decisions">
      <ul class="entries">
        {decisions.toReversed().map(({ id, kind, who, decidedAt, reason, sourceHash, inForce }) => (
          <li key={id}>
            <Badge status={kind} /> {who}{" "}
            <span class="note">
              {utcMinute(decidedAt)} UTC · <code>{sourceHash.slice(0, 12)}</code>
              {!inForce && kind !== "undo" && " · undone"}
            </span>
            {reason && <p>{reason}</p>}
          </li>
        ))}
      </ul>
    </Panel>
  );
}
