import type { Step } from "../ledger/episodes.js";
import { clip } from "../prompt/markdown.js";
import { lengthOfStep } from "./wire/api.js";

const LEFT_OUT =
  "\n\nYour earliest steps are left out for room. What you evaluated in them can still be named by id.";
/** Less of a tool's answer would say nothing. */
const MIN_ANSWER_CHARS = 400;

const lengthOf = (steps: readonly Step[]): number => steps.reduce((sum, step) => sum + lengthOfStep(step), 0);

/**
 * The conversation within `maxChars`. The oldest exchanges go first, each reply with its answers. The
 * opening and the last reply always stay, and the answers to that are cut if they must be.
 */
export function fitSteps(steps: readonly Step[], maxChars: number): readonly Step[] {
  const starts = steps.flatMap(({ role }, index) => (role === "assistant" ? [index] : []));
  if (starts.length === 0 || lengthOf(steps) <= maxChars) return steps;
  const opening = steps.slice(0, starts[0]);
  const room = maxChars - lengthOf(opening) - LEFT_OUT.length;
  const from = starts.find((start) => lengthOf(steps.slice(start)) <= room) ?? starts[starts.length - 1];

  const [reply, ...rest] = steps.slice(from);
  const each = Math.max(MIN_ANSWER_CHARS, Math.floor((room - lengthOfStep(reply)) / rest.length));
  // An answer's last line may say how many replies are left.
  const cut = (text: string): string => {
    const last = /\n\n\[[^\n]*\]$/.exec(text)?.[0] ?? "";
    return clip(text.slice(0, text.length - last.length), each - last.length) + last;
  };
  const fits = lengthOfStep(reply) + lengthOf(rest) <= room;
  return [
    ...opening.map((step) =>
      step.role === "user" && from > starts[0] ? { ...step, content: step.content + LEFT_OUT } : step,
    ),
    reply,
    ...(fits ? rest : rest.map((step) => ({ ...step, content: cut(step.content) }))),
  ];
}
