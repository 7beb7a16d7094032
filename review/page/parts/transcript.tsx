import type { VNode } from "preact";
import type { Step } from "../../../agent/ledger/episodes.js";
import { counted } from "../../../engine/text/numbers.js";

/** Anything longer starts folded. */
const OPEN_LINES = 25;

function Folded({ label, tone, text }: { label: string; tone: string; text: string }): VNode {
  const lines = text.split("\n").length;
  return (
    <li>
      <details open={lines <= OPEN_LINES}>
        <summary>
          <span class={`badge ${tone}`}>{label}</span> <span class="note">{counted(lines, "line")}</span>
        </summary>
        <pre tabIndex={0}>{text}</pre>
      </details>
    </li>
  );
}

/** Arguments hold whole modules, which JSON would put on one line. */
function readable(json: string): string {
  const show = (value: unknown, path: string): string[] => {
    if (typeof value === "string") return [`${path}:${value.includes("\n") ? "\n" : " "}${value}`];
    if (typeof value !== "object" || value === null) return [`${path}: ${JSON.stringify(value)}`];
    return Object.entries(value).flatMap(([key, item]) => show(item, path ? `${path}.${key}` : key));
  };
  try {
    return show(JSON.parse(json), "").join("\n");
  } catch {
    return json;
  }
}

export function Transcript({ steps }: { steps: readonly Step[] }): VNode {
  return (
    <ol class="entries">
      {steps.map((step) => {
        if (step.role === "tool")
          return <Folded label={`result of ${step.name}`} tone="test" text={step.content} />;
        if (step.role !== "assistant")
          return <Folded label={step.role} tone="validation" text={step.content} />;
        return (
          <>
            {step.content !== "" && <Folded label="model" tone="train" text={step.content} />}
            {step.refusal && <Folded label="refusal" tone="down" text={step.refusal} />}
            {step.calls.map((call) => (
              <Folded label={`model calls ${call.name}`} tone="train" text={readable(call.arguments)} />
            ))}
          </>
        );
      })}
    </ol>
  );
}
