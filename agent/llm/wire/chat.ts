import { z } from "zod";
import type { Step } from "../../ledger/episodes.js";
import { type Api, soundArguments } from "./api.js";
import { chatChoice, joinChatChunks } from "./chat-stream.js";
import { optional, optionalText } from "./lenient.js";

/** DeepSeek, OpenRouter and Gemini each refuse a turn with tool calls that comes back without theirs. */
const echoed = z.object({
  reasoning_content: optionalText,
  reasoning_details: optional(z.array(z.unknown())),
  extra_content: optional(z.array(z.unknown())),
});

function messageFor(step: Step): object {
  if (step.role === "tool") return { role: "tool", tool_call_id: step.callId, content: step.content };
  if (step.role !== "assistant" || step.calls.length === 0) return { role: step.role, content: step.content };
  const { extra_content, ...reasoning } = echoed.parse(step.echo?.api === "chat" ? step.echo.data : {});
  const tool_calls = step.calls.map(({ id, name, arguments: text }, index) => ({
    id,
    type: "function",
    function: { name, arguments: soundArguments(text) },
    extra_content: extra_content?.[index] ?? undefined,
  }));
  return { role: "assistant", content: step.content || null, tool_calls, ...reasoning };
}

/** Chat Completions. */
export const CHAT: Api = {
  path: "/chat/completions",

  write(model, { messages, tools = [] }, { stream, extras, cap }, options) {
    const declared = tools.map((tool) => ({ type: "function", function: tool }));
    return {
      ...options,
      model,
      messages: messages.map(messageFor),
      [cap.field]: cap.tokens,
      ...(declared.length > 0 && { tools: [options.tools ?? [], declared].flat() }),
      ...(stream && { stream }),
      ...(stream && extras && { stream_options: { include_usage: true } }),
    };
  },

  join: joinChatChunks,

  read(body) {
    const parsed = z
      .object({ choices: z.array(chatChoice), usage: z.unknown().optional() })
      .safeParse(body).data;
    const first = parsed?.choices.at(0);
    if (!first) return undefined;
    const { content = "", refusal, reasoning, tool_calls = [], ...rest } = first.message ?? {};
    const calls = tool_calls.map((call, index) => ({
      // Nine letters and digits, which is all that Mistral's templates accept.
      id: call.id || `call${String(index).padStart(5, "0")}`,
      name: call.function?.name ?? "",
      arguments: call.function?.arguments ?? "",
    }));
    const data = { ...rest, extra_content: tool_calls.map((call) => call.extra_content ?? null) };
    return {
      reply: {
        role: "assistant",
        content,
        calls,
        refusal: refusal || undefined,
        finishReason: first.finish_reason,
        echo: calls.length > 0 ? { api: "chat", data } : undefined,
      },
      usage: parsed?.usage,
      reasoningChars: (reasoning ?? rest.reasoning_content ?? "").length,
    };
  },
};
