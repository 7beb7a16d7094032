import { z } from "zod";
import type { Step } from "../../ledger/episodes.js";
import { type Api, soundArguments } from "./api.js";
import { optional, optionalText } from "./lenient.js";

const item = z.looseObject({
  type: optionalText,
  content: optional(
    z.array(z.looseObject({ type: optionalText, text: optionalText, refusal: optionalText })),
  ),
  call_id: optionalText,
  name: optionalText,
  arguments: optionalText,
  encrypted_content: optionalText,
});

const response = z.looseObject({
  status: optionalText,
  incomplete_details: optional(z.object({ reason: optionalText })),
  output: z.array(item),
});

const event = z.looseObject({ type: z.string(), response: optional(z.looseObject({})) });
const LAST_EVENT = /^response\.(completed|incomplete|failed|done)$/;

const FINISH_REASONS: Readonly<Record<string, string>> = {
  completed: "stop",
  max_output_tokens: "length",
  incomplete: "length",
  failed: "error",
  cancelled: "aborted",
};

function itemsFor(step: Step): object[] {
  if (step.role === "tool")
    return [{ type: "function_call_output", call_id: step.callId, output: step.content }];
  if (step.role !== "assistant") return [{ role: step.role, content: step.content }];
  if (step.echo?.api === "responses") return z.array(item).parse(step.echo.data);
  const calls = step.calls.map(({ id, name, arguments: text }) => ({
    type: "function_call",
    call_id: id,
    name,
    arguments: soundArguments(text),
  }));
  return [...(step.content ? [{ role: "assistant", content: step.content }] : []), ...calls];
}

/** An experiment's options may have been written for Chat Completions. */
function translated(options: Record<string, unknown>): Record<string, unknown> {
  const { reasoning_effort, verbosity, ...rest } = options;
  delete rest.max_tokens;
  delete rest.max_completion_tokens;
  return {
    ...(reasoning_effort !== undefined && { reasoning: { effort: reasoning_effort } }),
    ...(verbosity !== undefined && { text: { verbosity } }),
    ...rest,
  };
}

/** The Responses API. The provider stores nothing, so each request holds the whole conversation. */
export const RESPONSES: Api = {
  path: "/responses",

  write(model, { messages, tools = [] }, { stream, extras, cap }, options) {
    // Strict mode, the default here, would make every optional argument a required one.
    const declared = tools.map((tool) => ({ type: "function", ...tool, strict: false }));
    return {
      store: false,
      ...(declared.length > 0 && extras && { include: ["reasoning.encrypted_content"] }),
      ...translated(options),
      model,
      input: messages.flatMap(itemsFor),
      max_output_tokens: cap.tokens,
      ...(declared.length > 0 && { tools: [options.tools ?? [], declared].flat() }),
      ...(stream && { stream }),
    };
  },

  join(events) {
    const typed = events.flatMap((each) => event.safeParse(each).data ?? []);
    const last = typed.findLast(({ type }) => LAST_EVENT.test(type))?.response;
    if (!last || (Array.isArray(last.output) && last.output.length > 0)) return last;
    // Some gateways leave the output out of the last event.
    const done = typed.filter(({ type }) => type === "response.output_item.done");
    return { ...last, output: done.map((each) => each.item) };
  },

  read(body) {
    const parsed = response.safeParse(body).data;
    if (!parsed) return undefined;
    const { output, status, incomplete_details, usage } = parsed;
    const ofType = (wanted: string): typeof output => output.filter(({ type }) => type === wanted);
    const parts = ofType("message").flatMap(({ content }) => content ?? []);
    const calls = ofType("function_call").map((call) => ({
      id: call.call_id ?? "",
      name: call.name ?? "",
      arguments: call.arguments ?? "",
    }));
    const reason = incomplete_details?.reason ?? status;
    // Reasoning that is not stored can come back only in its encrypted form, and then with all that followed it.
    const reasoning = ofType("reasoning");
    const canEcho =
      calls.length > 0 && reasoning.length > 0 && reasoning.every((each) => each.encrypted_content);
    return {
      reply: {
        role: "assistant",
        content: parts.map(({ text }) => text).join(""),
        calls,
        refusal: parts.map(({ refusal }) => refusal).join("") || undefined,
        finishReason: reason && (Object.hasOwn(FINISH_REASONS, reason) ? FINISH_REASONS[reason] : reason),
        echo: canEcho ? { api: "responses", data: output } : undefined,
      },
      usage,
      reasoningChars: reasoning
        .flatMap(({ content }) => content ?? [])
        .map(({ text }) => text)
        .join("").length,
    };
  },
};
