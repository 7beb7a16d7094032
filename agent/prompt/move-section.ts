import type { PastTrial, TrialFinding } from "../proposers/history.js";
import type { Assignment, Move } from "../proposers/proposer.js";
import { describeOutcome, trialName } from "./history-sections.js";
import { clip, codeBlock, oneLine } from "./markdown.js";
import { withoutData } from "./without-data.js";

export function findingLine(finding: TrialFinding, source: string): string {
  const { line, rule, message, event, fix } = finding;
  const code = line ? source.split("\n").at(line - 1) : undefined;
  const place = code?.trim() ? `line ${line}, \`${oneLine(code, 120)}\` ` : "";
  return `- ${place}[${rule}] ${oneLine(`${message}${event ? ` (On a mock market: ${event}.)` : ""}${fix ? ` Fix: ${fix}` : ""}`, 900)}`;
}

function describeParent(parent: PastTrial, maxChars: number): string {
  const findings = parent.findings.map((finding) => findingLine(finding, parent.source));
  const outcome = findings.length > 0 ? findings.join("\n") : describeOutcome(parent);
  const notes = `### ${trialName(parent)}\n\n${clip(outcome, Math.floor(maxChars / 3))}\n`;
  if (parent.source === "") return notes;

  const whole = `${notes}\n${codeBlock(parent.source)}\n`;
  if (whole.length <= maxChars) return whole;
  const remark = "The module is too long to show whole. Write a shorter one.";
  const start = clip(parent.source.replace(/`{3,}/g, "``"), maxChars - notes.length - remark.length - 20);
  return `${notes}\n${codeBlock(start)}\n${remark}\n`;
}

function requestFor(move: Move, hint: string): string {
  switch (move.kind) {
    case "new":
      return `Propose a new idea that nothing above covers. Unless the brief or the results point elsewhere, consider ${hint}.`;
    case "refine":
      return "Refine this feature under a new id. Change what it measures or how it is normalised, not just its numbers.";
    case "combine":
      return "Combine these two ideas under a new id, best by letting one condition the other. A sum of baseline features adds nothing.";
    case "repair":
      return move.parents[0].source === ""
        ? "Your last reply could not be used, for the reason below. Propose a feature again."
        : "This module was rejected. Keep its idea, fix every finding, and give the whole module again.";
  }
}

export function parentsOf({ move }: Assignment): readonly PastTrial[] {
  return move.kind === "new" ? [] : move.parents.map(withoutData);
}

/** The request that ends the prompt. A model that can look for itself takes it as advice. */
export function moveSection(
  assignment: Assignment,
  hint: string,
  isAdvice: boolean,
  maxChars: number,
): string {
  const lead =
    isAdvice && assignment.move.kind !== "repair"
      ? "Follow the best lead in the scan or the notes. If there is none:\n"
      : "";
  const request = `## Your move\n\n${lead}${requestFor(assignment.move, hint)}\n`;
  const parents = parentsOf(assignment);
  const room = Math.floor((maxChars - request.length) / parents.length) - 1;
  return [request, ...parents.map((parent) => describeParent(parent, room))].join("\n");
}
