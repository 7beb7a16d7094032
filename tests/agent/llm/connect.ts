import { expect } from "vitest";
import { EndpointRefusal } from "../../../agent/llm/endpoint-errors.js";
import { Endpoint } from "../../../agent/llm/endpoint.js";
import type { ModelRequest } from "../../../agent/llm/wire/api.js";
import type { TokenUsage } from "../../../agent/llm/wire/usage.js";
import type { ModelSettings } from "../../../engine/experiment/model-schema.js";
import { type Script, standInEndpoint } from "../../support/stand-in-endpoint.js";

export const KEY = "sk-stand-in-0123456789abcdef";
export const MESSAGES = [{ role: "user", content: "x".repeat(300) }] as const;

export const UNMETERED = { hold() {}, charge() {} };

export async function connect(
  script: Script,
  settings: Partial<ModelSettings> = {},
  key = KEY,
  path = "/v1",
) {
  const server = await standInEndpoint(script);
  const endpoint = new Endpoint(
    { model: "m", base_url: server.origin + path, ...settings },
    { OPENAI_API_KEY: key },
  );
  const charges: TokenUsage[] = [];
  const meter = { hold() {}, charge: (usage: TokenUsage) => void charges.push(usage) };
  const send = (request: ModelRequest, signal?: AbortSignal) => endpoint.complete(request, meter, signal);
  const ask = (signal?: AbortSignal) => send({ messages: MESSAGES }, signal);
  const tokens = () => charges.reduce((sum, { input, output }) => sum + input + output, 0);
  const refusal = () =>
    ask().then(
      () => expect.unreachable(),
      (error: EndpointRefusal) => error,
    );
  return { ...server, endpoint, send, ask, refusal, charges, tokens };
}
