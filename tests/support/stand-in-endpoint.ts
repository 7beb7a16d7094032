import { once } from "node:events";
import { createServer, type IncomingHttpHeaders } from "node:http";
import type { AddressInfo } from "node:net";
import { json } from "node:stream/consumers";
import { afterAll } from "vitest";
import { asChunks, asResponse, asResponseEvents, type ChatBody } from "./stand-in-forms.js";

export interface SeenRequest {
  /** From 0, in order of arrival. */
  readonly index: number;
  /** With its query. */
  readonly path: string;
  readonly headers: IncomingHttpHeaders;
  readonly body: { model: string; messages: { role: string; content: string }[]; [option: string]: unknown };
  /** All the messages, joined. */
  readonly text: string;
}

export interface RawAnswer {
  readonly status?: number;
  readonly headers?: Record<string, string>;
  /** A string is sent as it stands, anything else as JSON. */
  readonly body?: unknown;
  /** Sent as server-sent events, in place of a body. */
  readonly events?: readonly unknown[];
  /** Closes the connection before the answer, halfway through it, or never. */
  readonly drop?: "at once" | "midway" | "never";
}

/** A string is the content of an ordinary completion. */
export type Answer = string | RawAnswer;
export type Script = readonly Answer[] | ((request: SeenRequest) => Answer | Promise<Answer>);

/** A reply as a well-behaved model gives it. */
export const fenced = (source: string) => `Here is the module.\n\n\`\`\`ts\n${source.trim()}\n\`\`\`\n`;

/** A 200 that used 1,000 prompt tokens and 200 completion tokens, unless `usage` says otherwise. */
export function completion(
  message: Record<string, unknown>,
  { finish = "stop" as string | null, usage = {} as Record<string, unknown> | null } = {},
): RawAnswer {
  const choices = [{ index: 0, message: { role: "assistant", ...message }, finish_reason: finish }];
  const counts = usage && { prompt_tokens: 1000, completion_tokens: 200, total_tokens: 1200, ...usage };
  return { body: { id: "stand-in", object: "chat.completion", choices, usage: counts } };
}

/** A reply that calls tools. A string stands for the arguments as written. */
export function calling(...calls: [name: string, input?: unknown][]): RawAnswer {
  const tool_calls = calls.map(([name, input = {}], index) => ({
    id: `call_${index}`,
    type: "function",
    function: { name, arguments: typeof input === "string" ? input : JSON.stringify(input) },
  }));
  return completion({ content: null, tool_calls }, { finish: "tool_calls" });
}

/** Gives a completion the form that the request asks for. */
function shaped(raw: RawAnswer, { path, body: asked }: SeenRequest): RawAnswer {
  const body = raw.body as ChatBody | undefined;
  if (body?.object !== "chat.completion") return raw;
  const isResponses = path.includes("/responses");
  if (!asked.stream) return { ...raw, body: isResponses ? asResponse(body) : body };
  return { ...raw, events: isResponses ? asResponseEvents(body) : asChunks(body, "stream_options" in asked) };
}

export function failure(status: number, message: string, code: string | number | null = null): RawAnswer {
  return { status, headers: { "retry-after-ms": "1" }, body: { error: { message, code } } };
}

const closers: (() => void)[] = [];
afterAll(() => closers.forEach((close) => close()));

/**
 * A server of both APIs on loopback, open until the test file ends. No model is behind it. A list
 * of answers is given in order, and its last one from then on.
 */
export async function standInEndpoint(script: Script) {
  const requests: SeenRequest[] = [];
  const server = createServer(async (incoming, response) => {
    const body = (await json(incoming).catch(() => undefined)) as SeenRequest["body"] | undefined;
    if (!body) return void response.destroy();
    const text = ((body.messages ?? body.input) as { content?: string; output?: string }[])
      .map((message) => message.content ?? message.output)
      .join("\n\n");
    const request = { index: requests.length, path: incoming.url!, headers: incoming.headers, body, text };
    requests.push(request);

    const answer =
      typeof script === "function" ? await script(request) : (script[request.index] ?? script.at(-1));
    const raw = shaped(typeof answer === "string" ? completion({ content: answer }) : answer, request);
    if (raw.drop === "at once") return void response.destroy();
    const spell = (value: unknown) => (typeof value === "string" ? value : JSON.stringify(value));
    const payload = raw.events?.map((event) => `data: ${spell(event)}\n\n`).join("") ?? spell(raw.body ?? {});
    const type = raw.events ? "text/event-stream" : "application/json";
    response.writeHead(raw.status ?? 200, { "content-type": type, ...raw.headers });
    if (raw.drop === "midway") response.write(payload.slice(0, payload.length / 2), () => response.destroy());
    else if (raw.drop === "never") response.write(payload);
    else response.end(payload);
  });
  await once(server.listen(0, "127.0.0.1"), "listening");

  const close = () => {
    server.close();
    server.closeAllConnections();
  };
  closers.push(close);
  const origin = `http://127.0.0.1:${(server.address() as AddressInfo).port}`;
  return { origin, baseUrl: `${origin}/v1`, requests, close };
}
