import type { VNode } from "preact";
import { useState } from "preact/hooks";
import type { Subject } from "../../views/subject.js";
import { highlight, type Token } from "../text/highlight.js";
import { Notice, Panel, Toggle } from "./frame.js";

/** A wrapped line goes on under its own start, up to this many characters in. */
const DEEPEST_HANG = 24;

function Line({
  gutter,
  tone,
  tokens,
}: {
  gutter: string | number;
  tone?: string;
  tokens: readonly Token[];
}): VNode {
  const indent = tokens.at(0)?.text.match(/^ */)?.[0].length ?? 0;
  return (
    <div class={`line ${tone ?? ""}`} data-gutter={gutter}>
      <code style={{ "--hang": `${Math.min(DEEPEST_HANG, indent + 2)}ch` }}>
        {tokens.map(({ kind, text }) => (kind === "plain" ? text : <span class={kind}>{text}</span>))}
      </code>
    </div>
  );
}

const TONES = { "+": "added", "-": "removed", " ": undefined };

export function Source({
  subject: { source, sourceHash, differences, findings },
}: {
  subject: Subject;
}): VNode {
  const [chosen, setChosen] = useState<string>();
  const difference = differences.find(({ title }) => title === chosen);
  const faulty = new Set(findings.map(({ line }) => line));
  const tools = differences.map(({ title }) => (
    <Toggle key={title} on={title === chosen} onClick={() => setChosen(title === chosen ? undefined : title)}>
      Diff: {title}
    </Toggle>
  ));
  return (
    <Panel
      title="Source"
      note={<code title={`SHA-256 ${sourceHash}`}>{sourceHash.slice(0, 12)}</code>}
      tools={tools}
    >
      <div class="source">
        {difference
          ? difference.lines.map(({ mark, text }) => (
              <Line gutter={mark} tone={TONES[mark]} tokens={highlight(text)[0]} />
            ))
          : highlight(source).map((tokens, i) => (
              <Line gutter={i + 1} tone={faulty.has(i + 1) ? "removed" : undefined} tokens={tokens} />
            ))}
      </div>
    </Panel>
  );
}

export function Findings({ subject: { findings } }: { subject: Subject }): VNode | null {
  if (findings.length === 0) return null;
  return (
    <Panel title="Findings" note={findings.length}>
      <ul class="entries">
        {findings.map(({ stage, rule, line, message, fix, scenario, event }) => (
          <li>
            <code class="down">{rule}</code>{" "}
            <span class="note">
              {[stage, line && `line ${line}`, scenario, event].filter(Boolean).join(" · ")}
            </span>
            <p>
              <Notice text={message} />
            </p>
            {fix && (
              <p class="note">
                Fix: <Notice text={fix} />
              </p>
            )}
          </li>
        ))}
      </ul>
    </Panel>
  );
}
