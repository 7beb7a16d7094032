import type { VNode } from "preact";
import type { Neighbour } from "../../../analysis/statistics/figures.js";
import type { TearSheet } from "../../sheet/tear-sheet.js";
import type { Subject } from "../../views/subject.js";
import { Transcript } from "../parts/transcript.js";
import { Await, Empty, Panel, Warnings } from "../parts/frame.js";
import { DecisionLog } from "../parts/headline.js";
import { Findings, Source } from "../parts/source.js";
import { Nearest, Sheet } from "../plots/tear-sheet.js";
import { hrefOf } from "../state/route.js";
import { pathOf, type Query, useFetched } from "../state/server.js";
import { dollars } from "../text/format.js";
import { counted } from "../../../engine/text/numbers.js";

export function EvidenceTab({
  subject,
  scope,
  absence,
}: {
  subject: Subject;
  scope?: Query;
  absence: string;
}): VNode {
  const sheet = useFetched<TearSheet>(scope && pathOf("sheet", scope));
  // It replays every baseline feature, so it waits its turn.
  const nearest = useFetched<Neighbour[]>(scope && sheet.value && pathOf("nearest", scope));
  return (
    <div class="columns">
      <div class="stack">
        <Findings subject={subject} />
        {scope ? (
          <Await loaded={sheet} doing="Replaying the data">
            {(value) => (
              <>
                <Warnings texts={value.warnings} />
                <Sheet sheet={value} />
              </>
            )}
          </Await>
        ) : (
          <Empty text={absence} />
        )}
      </div>
      <div class="stack">
        {subject.source !== "" && <Source subject={subject} />}
        {sheet.value && (
          <Panel title="Nearest features" note="correlation on train, at their default parameters">
            <Await loaded={nearest} doing="Replaying the baseline features">
              {(value) => (
                <Nearest neighbours={value} link={(name) => <a href={hrefOf("features", name)}>{name}</a>} />
              )}
            </Await>
          </Panel>
        )}
        <DecisionLog subject={subject} />
      </div>
    </div>
  );
}

export function PromptAndReply({ subject: { prompt, reply, steps, trial } }: { subject: Subject }): VNode {
  if (prompt === undefined && reply === undefined && !steps)
    return <Empty text="It has no prompt or reply: no model was asked for it here." />;
  const cost = trial && [
    trial.model,
    counted(trial.tokens, "token"),
    trial.dollars > 0 && dollars(trial.dollars),
  ];
  if (steps) {
    return (
      <Panel title="Conversation" note={cost?.filter(Boolean).join(" · ")}>
        <Transcript steps={steps} />
      </Panel>
    );
  }
  return (
    <div class="columns">
      <Panel title="Prompt">
        <pre tabIndex={0}>{prompt}</pre>
      </Panel>
      <Panel title="Reply" note={cost?.filter(Boolean).join(" · ")}>
        <pre tabIndex={0}>{reply}</pre>
      </Panel>
    </div>
  );
}
