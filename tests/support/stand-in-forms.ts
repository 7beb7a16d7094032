/** A completion in the other forms that an endpoint can give it, after the types in OpenAI's SDK. */
export interface ChatBody {
  readonly object: string;
  readonly choices: {
    finish_reason: string | null;
    message: {
      content?: unknown;
      refusal?: string;
      tool_calls?: { id: string; function: { name: string; arguments: string } }[];
    };
  }[];
  readonly usage: Record<string, unknown> | null;
}

const piecesOf = (text: string) => text.match(/[^]{1,7}/gu) ?? [];

export function asChunks({ choices: [{ message, finish_reason }], usage }: ChatBody, withUsage: boolean) {
  const { tool_calls = [], ...fields } = message;
  const deltas = [
    ...Object.entries(fields).flatMap(([name, value]) =>
      (typeof value === "string" && name !== "role" ? piecesOf(value) : [value]).map((piece) => ({
        [name]: piece,
      })),
    ),
    ...tool_calls.flatMap(({ function: { name, arguments: text }, ...call }, index) => [
      { tool_calls: [{ index, ...call, function: { name, arguments: "" } }] },
      ...piecesOf(text).map((piece) => ({ tool_calls: [{ index, function: { arguments: piece } }] })),
    ]),
  ];
  return [
    ...deltas.map((delta) => ({ choices: [{ index: 0, delta, finish_reason: null }], usage: null })),
    { choices: [{ index: 0, delta: {}, finish_reason }], usage: null },
    ...(withUsage ? [{ choices: [], usage }] : []),
    "[DONE]",
  ];
}

export function asResponse({ choices: [{ message, finish_reason }], usage }: ChatBody) {
  const { content, refusal, tool_calls = [] } = message;
  const parts = refusal
    ? [{ type: "refusal", refusal }]
    : content
      ? [{ type: "output_text", text: content }]
      : [];
  return {
    object: "response",
    error: null,
    status: finish_reason === "length" ? "incomplete" : "completed",
    incomplete_details: finish_reason === "length" ? { reason: "max_output_tokens" } : null,
    output: [
      { type: "reasoning", id: "rs_1", summary: [], encrypted_content: "sealed" },
      ...parts.map((part) => ({ type: "message", role: "assistant", content: [part] })),
      ...tool_calls.map((call) => ({
        type: "function_call",
        id: "fc_1",
        call_id: call.id,
        ...call.function,
      })),
    ],
    usage: usage && {
      input_tokens: usage.prompt_tokens,
      input_tokens_details: usage.prompt_tokens_details,
      output_tokens: usage.completion_tokens,
      total_tokens: usage.total_tokens,
    },
  };
}

export function asResponseEvents(body: ChatBody) {
  const response = asResponse(body);
  return [
    { type: "response.created", response: { ...response, status: "in_progress", output: [], usage: null } },
    ...response.output.map((item) => ({ type: "response.output_item.done", item })),
    { type: `response.${response.status}`, response },
  ];
}
