import type { Assessment } from "../../../agent/decisions/assess-file.js";
import { counted } from "../../../engine/text/numbers.js";
import type { Finding } from "../../../sandbox/findings/verdict.js";

const MAX_EXCERPT_LENGTH = 120;

/** It starts with `file:line`, which editors and terminals turn into a link. */
function formatFinding(file: string, lines: readonly string[], found: Finding): string {
  const excerpt = lines
    .at(found.line - 1)
    ?.trim()
    .slice(0, MAX_EXCERPT_LENGTH);
  const details = [
    excerpt && `| ${excerpt}`,
    found.scenario && `Scenario: ${found.scenario}${found.event ? `, ${found.event}` : ""}`,
    `Fix: ${found.fix}`,
  ];
  return [`${file}:${found.line}  ${found.rule}: ${found.message}`, ...details.filter(Boolean)].join(
    "\n    ",
  );
}

export function formatAssessment(file: string, { source, verdict, promotedTo }: Assessment): string {
  if (verdict.accepted) {
    const { id, sourceHash } = verdict.module;
    const next = promotedTo
      ? `It is in the registry as ${promotedTo} (source hash ${sourceHash.slice(0, 12)}).`
      : "Add it to the registry with --promote.";
    return `${id} is accepted: it is sound, which does not yet say that it predicts anything.\n${next}`;
  }
  const { findings } = verdict;
  const lines = source.split("\n");
  const count = counted(findings.length, "finding");
  const summary = `${file} is rejected at the ${findings[0].stage} stage, with ${count}.`;
  return [...findings.map((found) => formatFinding(file, lines, found)), summary].join("\n\n");
}
