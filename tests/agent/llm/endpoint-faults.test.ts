import { describe, expect, it } from "vitest";
import { EndpointOutage, EndpointRefusal } from "../../../agent/llm/endpoint-errors.js";
import { backOffMs } from "../../../agent/llm/endpoint.js";
import { faultOf } from "../../../agent/llm/wire/fault.js";
import { InputError, WorkError } from "../../../engine/errors.js";
import { type Answer, completion, failure } from "../../support/stand-in-endpoint.js";
import { connect } from "./connect.js";

const SOON = { "retry-after-ms": "1" };

const gemini429 = (detail: string): Answer => ({
  status: 429,
  body: [
    {
      error: {
        code: 429,
        status: "RESOURCE_EXHAUSTED",
        message: `You exceeded your current quota, please check your plan and billing details. ${detail}`,
      },
    },
  ],
});

describe("a passing fault", () => {
  it.each<[string, Answer]>([
    [
      "a rate limit",
      failure(429, "Rate limit reached. Add a payment method at /meter/billing.", "rate_limit_exceeded"),
    ],
    [
      "Gemini's per-minute quota, in an array",
      gemini429("Quota exceeded for requests, limit: 10. Please retry in 0.002s."),
    ],
    [
      "OpenRouter's credit held for requests in flight",
      {
        status: 402,
        headers: SOON,
        body: {
          error: {
            code: 402,
            message: "Insufficient credits",
            metadata: { reason: "in_flight_budget_exhausted" },
          },
        },
      },
    ],
    ["a 408", failure(408, "timeout")],
    ["a 409", failure(409, "conflict")],
    ["a gateway's page", { status: 502, headers: SOON, body: "<html>Bad Gateway</html>" }],
    ["an upstream failure inside a 200", failure(200, "Provider returned error", 502)],
    [
      "an error inside a choice",
      {
        headers: SOON,
        body: { choices: [{ finish_reason: "error", error: { code: 503, message: "gone" } }] },
      },
    ],
    ["a 200 with no choices", { headers: SOON, body: { choices: [] } }],
    ["a 200 that is not JSON", { headers: SOON, body: "\n\n" }],
    ["a 400 marked for retry", { status: 400, headers: { ...SOON, "x-should-retry": "true" } }],
    ["a dropped connection", { drop: "at once" }],
    ["a connection dropped midway", { ...completion({ content: "lost" }), drop: "midway" }],
  ])("is retried: %s", async (_, answer) => {
    const { ask, requests } = await connect([answer, "ok"]);
    expect((await ask()).content).toBe("ok");
    expect(requests).toHaveLength(2);
  });

  it("is paid for when the server broke off a reply", async () => {
    const { ask, tokens } = await connect([
      completion({ content: "par" }, { finish: "insufficient_system_resource" }),
      "ok",
    ]);
    expect([(await ask()).content, tokens()]).toEqual(["ok", 2400]);
  });

  // The prompt is 100 tokens and the cap 4,000.
  it.each<[string, number, Answer]>([
    ["a gateway's 524", 4100, { status: 524, headers: SOON, body: "<html>A timeout occurred</html>" }],
    ["a gateway's 504", 4100, failure(504, "upstream timed out")],
    ["a stream that is cut", 4100, { ...completion({ content: "lost" }), drop: "midway" }],
    ["a stream that just ends", 4100, { events: [{ choices: [{ delta: { content: "lo" } }] }] }],
    [
      "an error inside a stream",
      4100,
      { headers: SOON, events: [{ choices: [{ delta: { content: "lo" } }] }, { error: { code: 502 } }] },
    ],
    ["a rate limit", 0, failure(429, "Slow down")],
    ["an overloaded server", 0, failure(503, "overloaded")],
  ])("is counted at its worst only if the model may have run: %s", async (_, lost, answer) => {
    const { ask, tokens } = await connect([answer, "ok"], { max_output_tokens: 4000 });
    expect([(await ask()).content, tokens()]).toEqual(["ok", lost + 1200]);
  });

  it("costs nothing when no connection was made", async () => {
    const { ask, close, tokens } = await connect(["ok"], { request_retries: 0 });
    close();
    await expect(ask()).rejects.toThrow("ECONNREFUSED");
    expect(tokens()).toBe(0);
  });

  it("is borne only briefly where each try may be charged for", async () => {
    const { ask, requests } = await connect(["ok", failure(524, "A timeout occurred")]);
    await ask();
    await expect(ask()).rejects.toThrow("in 4 tries");
    expect(requests).toHaveLength(5);
  });

  it.each([
    [JSON.stringify({ error: { message: "The engine is warming up." } })],
    ["The engine is warming up."],
  ])("quotes OpenRouter's upstream: %s", async (raw) => {
    const body = { error: { code: 502, message: "Provider returned error", metadata: { raw } } };
    const { ask } = await connect([{ status: 502, body }], { request_retries: 0 });
    await expect(ask()).rejects.toThrow("Provider returned error: The engine is warming up.)");
  });

  it("becomes an outage once the retries are spent", async () => {
    const { refusal, requests } = await connect([failure(503, "overloaded")], { request_retries: 2 });
    const error = await refusal();
    expect(error).toBeInstanceOf(EndpointOutage);
    expect(error).toBeInstanceOf(WorkError);
    expect(error.message).toContain("3 tries (HTTP 503: overloaded)");
    expect(requests).toHaveLength(3);
  });

  it("is borne for longer once the endpoint has worked", async () => {
    const { ask, requests } = await connect(({ index }) => (index === 4 ? "ok" : failure(503, "overloaded")));
    await expect(ask()).rejects.toThrow("in 4 tries");
    await ask();
    await expect(ask()).rejects.toThrow("in 13 tries");
    expect(requests).toHaveLength(18);
  });

  it("includes a server that never answers", async () => {
    const { ask } = await connect(() => new Promise(() => {}), {
      request_timeout_s: 0.05,
      request_retries: 0,
    });
    await expect(ask()).rejects.toThrow(/No answer within 0.05 s/);
  });

  it.each(["request", "wait"])("does not delay a stop during the %s", async (moment) => {
    const stop = new AbortController();
    const { ask } = await connect(() => {
      setTimeout(() => stop.abort(new Error("stopped")), 50);
      return moment === "wait" ? { status: 429, headers: { "retry-after": "290" } } : new Promise(() => {});
    });
    await expect(ask(stop.signal)).rejects.toThrow(/^stopped$/);
  });

  it.each([
    [{ "retry-after-ms": "250", "retry-after": "9" }, "", 250],
    [{ "retry-after": "9" }, "", 9000],
    [{ "retry-after": "Wed, 21 Oct 2015 07:28:00 GMT" }, "", 0],
    [{}, "Please retry in 41.5s.", 41_500],
    [{}, "Please try again in 20ms.", 20],
    [{}, "Please retry after 6 seconds.", 6000],
    [{ "retry-after": "soon" }, "", undefined],
  ])("waits as told by %j %j", (headers, message, waitMs) => {
    const answer = { status: 429, headers: new Headers(headers), body: { error: { message } } };
    expect(faultOf(answer, String).waitMs).toBe(waitMs);
  });

  it("otherwise waits twice as long each time, up to a limit", () => {
    for (const [retry, most] of [500, 1000, 2000, 4000, 8000, 16_000, 30_000, 30_000].entries()) {
      expect(backOffMs(retry)).toBeLessThanOrEqual(most);
      expect(backOffMs(retry)).toBeGreaterThanOrEqual(0.75 * most);
    }
    expect(backOffMs(0, 86_400_000)).toBe(300_000);
  });
});

describe("a lasting fault", () => {
  it.each<[string, string, Answer]>([
    ["bad_key", "a 401", failure(401, "Incorrect API key provided", "invalid_api_key")],
    [
      "bad_key",
      "Gemini's 400",
      { status: 400, body: [{ error: { code: 400, message: "API key not valid." } }] },
    ],
    ["bad_key", "a 403", failure(403, "Forbidden")],
    ["unknown_model", "a 404", failure(404, "The model `m` does not exist", "model_not_found")],
    ["unknown_model", "a bare string", { status: 404, body: { error: "model 'm' not found" } }],
    ["unknown_model", "DeepSeek's 400", failure(400, "Model Not Exist")],
    ["unknown_model", "OpenRouter's 400", failure(400, "m is not a valid model ID", 400)],
    ["no_credit", "a 429 by code", failure(429, "You exceeded your current quota", "insufficient_quota")],
    [
      "no_credit",
      "a 429 by type",
      { status: 429, body: { error: { type: "insufficient_quota", code: null } } },
    ],
    ["no_credit", "a 402", failure(402, "Payment required")],
    ["no_credit", "a 402 inside a 200", failure(200, "Payment required", 402)],
    ["no_credit", "Gemini's daily quota", gemini429("GenerateRequestsPerDayPerProjectPerModel")],
    ["no_credit", "Gemini's zero quota", gemini429("Quota exceeded for requests, limit: 0")],
    ["no_tools", "Ollama's 400", failure(400, "registry.ollama.ai/library/m does not support tools")],
    ["no_tools", "llama.cpp's 500", failure(500, "tools param requires --jinja flag")],
    ["no_tools", "OpenRouter's 404", failure(404, "No endpoints found that support tool use.")],
    ["no_tools", "an unknown field", failure(400, "Unrecognized request argument supplied: tools")],
    ["bad_request", "a 422", failure(422, "Invalid parameter: top_k")],
    [
      "bad_request",
      "a refused temperature",
      failure(400, "Unsupported value: 'temperature'", "unsupported_value"),
    ],
    ["bad_request", "a 500 marked as final", { status: 500, headers: { "x-should-retry": "false" } }],
    ["prompt_too_long", "a full context", failure(400, "Too many tokens", "context_length_exceeded")],
  ])("stops at once as %s on %s", async (reason, _, answer) => {
    const { refusal, requests, baseUrl } = await connect([answer, "ok"], { max_output_tokens: 4000 });
    const error = await refusal();
    expect(error).toBeInstanceOf(EndpointRefusal);
    expect(error).toBeInstanceOf(InputError);
    expect(error.reason).toBe(reason);
    expect(error.message).toContain(baseUrl);
    expect(requests).toHaveLength(1);
  });

  it("names the variable when the server wants a key and there is none", async () => {
    const { refusal } = await connect([failure(401, "Unauthorized")], {}, "");
    expect((await refusal()).message).toContain("OPENAI_API_KEY is not set");
  });
});
