import { z } from "zod";
import { END_OF_STREAM } from "./events.js";
import { optional, optionalText } from "./lenient.js";

const parts = z
  .array(z.object({ type: optionalText, text: optionalText }))
  .transform((list) => list.map((part) => (part.type === "text" ? (part.text ?? "") : "")).join(""));

/** Some local servers send the arguments as an object. */
const callArguments = z.union([z.string(), z.looseObject({}).transform((value) => JSON.stringify(value))]);

const call = z.object({
  index: optional(z.number()),
  id: optionalText,
  function: optional(z.object({ name: optionalText, arguments: optional(callArguments) })),
  extra_content: optional(z.looseObject({})),
});

const message = z.object({
  content: optional(z.union([z.string(), parts])),
  refusal: optionalText,
  reasoning: optionalText,
  reasoning_content: optionalText,
  reasoning_details: optional(z.array(z.looseObject({}))),
  tool_calls: optional(z.array(call)),
});

export const chatChoice = z.object({
  finish_reason: optionalText,
  message: optional(message),
  delta: optional(message),
});

const chunk = z.object({ choices: optional(z.array(chatChoice)), usage: optional(z.looseObject({})) });

type Call = z.output<typeof call>;
type Detail = Record<string, unknown>;

/** Gemini gives no index, and others give every call the same one, so a new id also starts a call. */
function joinCalls(pieces: readonly Call[]): Call[] {
  const calls: Call[] = [];
  for (const piece of pieces) {
    const last = calls.findLast(({ index }) => piece.index === undefined || index === piece.index);
    const isNamedAgain = piece.index === undefined && piece.function?.name && last?.function?.name;
    if (!last || (piece.id && last.id ? piece.id !== last.id : isNamedAgain)) {
      calls.push({ ...piece });
      continue;
    }
    last.id ||= piece.id;
    last.extra_content ??= piece.extra_content;
    last.function = {
      name: last.function?.name || piece.function?.name,
      arguments: (last.function?.arguments ?? "") + (piece.function?.arguments ?? ""),
    };
  }
  return calls;
}

/** OpenRouter streams a block of reasoning in pieces, and its signature covers the whole. */
function joinDetails(pieces: readonly Detail[]): Detail[] {
  const details: Detail[] = [];
  for (const piece of pieces) {
    const last = details.at(-1);
    const field = piece.type === "reasoning.summary" ? "summary" : "text";
    if (
      !last ||
      piece.type === "reasoning.encrypted" ||
      last.type !== piece.type ||
      last.index !== piece.index
    )
      details.push({ ...piece });
    else Object.assign(last, piece, { [field]: [last[field], piece[field]].join("") });
  }
  return details;
}

export function joinChatChunks(events: readonly unknown[]): unknown {
  const chunks = events.flatMap((event) => chunk.safeParse(event).data ?? []);
  const choices = chunks.flatMap((each) => each.choices?.at(0) ?? []);
  const finish_reason = choices.findLast((choice) => choice.finish_reason)?.finish_reason;
  if (choices.length === 0 || (!finish_reason && !events.includes(END_OF_STREAM))) return undefined;

  const deltas = choices.flatMap((choice) => choice.delta ?? choice.message ?? []);
  const joined = (field: "content" | "refusal" | "reasoning" | "reasoning_content"): string | undefined =>
    deltas.some((delta) => delta[field] !== undefined)
      ? deltas.map((delta) => delta[field]).join("")
      : undefined;
  const details = joinDetails(deltas.flatMap((delta) => delta.reasoning_details ?? []));
  const whole = {
    content: joined("content"),
    refusal: joined("refusal"),
    reasoning: joined("reasoning"),
    reasoning_content: joined("reasoning_content"),
    reasoning_details: details.length > 0 ? details : undefined,
    tool_calls: joinCalls(deltas.flatMap((delta) => delta.tool_calls ?? [])),
  };
  return {
    choices: [{ finish_reason, message: whole }],
    usage: chunks.findLast((each) => each.usage)?.usage,
  };
}
