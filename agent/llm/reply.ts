import type { ModelReply } from "../ledger/episodes.js";

/** The modules in a reply, or why there is none, in words that the model can act on. */
export type ReplyReading =
  | { readonly sources: readonly string[] }
  | { readonly problem: "refused" | "truncated" | "empty" | "no-module"; readonly message: string };

const THOUGHT = "(?:think|thinking|thought|reasoning)";
const OPENS_THOUGHT = new RegExp(`<${THOUGHT}>`, "i");
const CLOSES_THOUGHT = new RegExp(`</${THOUGHT}>`, "i");
const STARTS_WITH_THOUGHT = new RegExp(`^\\s*<${THOUGHT}>`, "i");
const THOUGHT_TAG = new RegExp(`(</?${THOUGHT}>)`, "i");
const FENCE = /^([ \t]*)(?:([^`~]*[:.]) *)?(`{3,}|~{3,}) *([\w+-]*)[^`]*$/;
const CODE_LABELS = ["", "ts", "typescript", "tsx", "mts", "js", "javascript", "mjs"];
/** In characters: room for a hypothesis before the module. */
const LONGEST_PREFACE = 600;
const MAX_MODULES = 16;

interface Block {
  readonly label: string;
  readonly code: string;
  readonly closed: boolean;
}

/** Whether a tag that follows this text stands in a comment or a string of some module. */
function quotesTag(before: string, after: string): boolean {
  const line = before.slice(before.lastIndexOf("\n") + 1);
  const fences = before.match(/^[ \t]*(```|~~~)/gm)?.length ?? 0;
  const inlineCode = /(^|[^`])`$/.test(line) && /^`(?!`)/.test(after);
  return inlineCode || (fences % 2 === 1 && /\/\/|\/\*|^\s*\*|["']/.test(line));
}

/** Drops think blocks. A template may have supplied the opening tag, and truncation may take the closing one. */
function withoutThoughts(text: string): string {
  const pieces = text.split(THOUGHT_TAG);
  let answer = pieces[0];
  let thinking = false;
  for (let at = 1; at < pieces.length; at += 2) {
    const [tag, after] = [pieces[at], pieces[at + 1]];
    if (thinking) thinking = !CLOSES_THOUGHT.test(tag);
    else if (quotesTag(answer, after)) answer += tag;
    else if (OPENS_THOUGHT.test(tag)) thinking = true;
    else answer = "";
    if (!thinking) answer += after;
  }
  return answer;
}

function blocksIn(text: string): Block[] {
  const blocks: Block[] = [];
  let open: { indent: string; fence: string; label: string; lines: string[] } | undefined;
  for (const line of text.split("\n")) {
    if (!open) {
      const match = FENCE.exec(line);
      if (match) open = { indent: match[1], fence: match[3], label: match[4].toLowerCase(), lines: [] };
      continue;
    }
    const code = line.startsWith(open.indent) ? line.slice(open.indent.length) : line;
    // The closing fence sometimes shares the module's last line.
    const closing = /^\s*([})\];]*)\s*(`{3,}|~{3,})\s*$/.exec(code);
    if (closing?.[2].startsWith(open.fence)) {
      blocks.push({ label: open.label, code: [...open.lines, closing[1]].join("\n"), closed: true });
      open = undefined;
    } else open.lines.push(code);
  }
  if (open) blocks.push({ label: open.label, code: open.lines.join("\n"), closed: false });
  return blocks;
}

/** Higher for a block that looks more like a whole module; 0 for one that is not code at all. */
function likeness({ label, code }: Block): number {
  const signs = [/defineFeature\s*[(<]/, /export\s+default\b/, /^\s*import\s/m].filter((sign) =>
    sign.test(code),
  );
  if (!CODE_LABELS.includes(label)) return signs.length === 3 ? 1 : 0;
  return 2 * signs.length + (signs.length > 0 || (label !== "" && code.trim() !== "") ? 1 : 0);
}

/** The blocks most like a whole module. Of several with one id it takes the last, since models correct themselves. */
function modulesAmong(blocks: readonly Block[]): string[] {
  const best = Math.max(1, ...blocks.map(likeness));
  const alike = blocks.filter((block) => likeness(block) === best).map(({ code }) => `${code.trim()}\n`);
  const idOf = (code: string): string | undefined =>
    /defineFeature\s*[(<][^]*?\bid["']?\s*:\s*["'`]([^"'`]*)/.exec(code)?.[1];
  const byId = new Map(alike.map((code) => [idOf(code), code]));
  if (byId.size > 1) byId.delete(undefined);
  return [...byId.values()].slice(-MAX_MODULES);
}

export function readReply({
  content: text,
  refusal,
  finishReason,
}: Omit<ModelReply, "role" | "calls">): ReplyReading {
  const answer = withoutThoughts(text.replace(/\r\n?/g, "\n"));
  const cutOff = finishReason === "length" || finishReason === "content_filter";
  const blocks = blocksIn(answer);
  const bare = blocks.length === 0 && /^\s*(import\s|export\s|\/[/*])/.test(answer);
  if (bare) blocks.push({ label: "", code: answer, closed: false });

  const sources = modulesAmong(blocks);
  // What precedes an unfinished block may be a draft or a fragment of it, unless their ids differ.
  const last = blocks.at(-1);
  const unfinished = cutOff && last?.closed === false ? `${last.code.trim()}\n` : undefined;
  const whole =
    unfinished === undefined
      ? sources
      : sources.includes(unfinished)
        ? sources.filter((source) => source !== unfinished)
        : [];
  // With the opening tag in the template and the closing one cut off, only its length betrays a thought.
  const maybeThought = !CLOSES_THOUGHT.test(text) && answer.search(/```|~~~/) > LONGEST_PREFACE;
  if (whole.length > 0 && !(cutOff && maybeThought)) return { sources: whole };

  if (refusal !== undefined || finishReason === "content_filter") {
    return {
      problem: "refused",
      message: `The request was declined: ${refusal ?? "a content filter stopped it."}`,
    };
  }
  if (cutOff || (answer.trim() === "" && STARTS_WITH_THOUGHT.test(text) && !CLOSES_THOUGHT.test(text))) {
    const message =
      "The reply was cut off before the module was complete. Think less and write a shorter module.";
    return { problem: "truncated", message };
  }
  const fix = "Answer with one fenced ts block that holds the whole module, outside any think block.";
  if (answer.trim() === "") return { problem: "empty", message: `The reply was empty. ${fix}` };
  return { problem: "no-module", message: `The reply held no module. ${fix}` };
}
