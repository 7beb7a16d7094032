import { join } from "node:path";
import { describe, expect, it, onTestFinished, vi } from "vitest";
import { connectionFor } from "../../../agent/llm/connection.js";
import { Endpoint } from "../../../agent/llm/endpoint.js";
import { dollarsFor } from "../../../agent/llm/wire/usage.js";
import { InputError } from "../../../engine/errors.js";
import { loadExperiment } from "../../../engine/experiment/load-experiment.js";
import { scratchFolder } from "../../support/folders.js";
import { completion, failure, standInEndpoint } from "../../support/stand-in-endpoint.js";
import { connect, KEY, MESSAGES, UNMETERED } from "./connect.js";

const STREAMED = { stream: true, stream_options: { include_usage: true } };

describe("a request", () => {
  it("holds the model, the messages and the cap, and asks for a stream", async () => {
    const { ask, requests } = await connect(["hello"]);
    expect((await ask()).content).toBe("hello");
    expect(requests[0].body).toEqual({ ...STREAMED, model: "m", messages: MESSAGES, max_tokens: 16384 });
    expect(requests[0].path).toBe("/v1/chat/completions");
    expect(requests[0].headers.authorization).toBe(`Bearer ${KEY}`);
  });

  it("carries the user's options as they stand, with only their own cap", async () => {
    const request = {
      reasoning_effort: "xhigh",
      provider: { require_parameters: true },
      max_completion_tokens: 900,
    };
    const { ask, requests, endpoint } = await connect(["ok"], { request });
    await ask();
    expect(requests[0].body).toEqual({ ...STREAMED, model: "m", messages: MESSAGES, ...request });
    expect(endpoint.ceiling(300).output).toBe(900);
  });

  it("is signed in Azure's classic way when given the portal's URL", async () => {
    const path = "/openai/deployments/mine/chat/completions?api-version=2024-10-21";
    const { ask, requests } = await connect(["ok"], {}, KEY, path);
    await ask();
    expect(requests[0].path).toBe(path);
    expect(requests[0].headers["api-key"]).toBe(KEY);
    expect(requests[0].headers.authorization).toBeUndefined();
  });

  it.each(["/v1beta/openai/", "/openai/v1"])("keeps the base path %s", async (path) => {
    const { ask, requests } = await connect(["ok"], {}, KEY, path);
    await ask();
    expect(requests[0].path).toBe(`${path.replace(/\/$/, "")}/chat/completions`);
  });

  it("goes unsigned to a local server when there is no key", async () => {
    const { ask, requests } = await connect(["ok"], {}, "");
    await ask();
    expect(requests[0].headers.authorization).toBeUndefined();
  });

  it("takes its key and address from the variables named", async () => {
    const { baseUrl, requests } = await standInEndpoint(["ok"]);
    const environment = { OPENAI_BASE_URL: baseUrl, OPENAI_API_KEY: KEY, OTHER_API_KEY: "other-key\n" };
    await new Endpoint({ model: "m", api_key_env: "OTHER_API_KEY" }, environment).complete(
      { messages: MESSAGES },
      UNMETERED,
    );
    expect(requests[0].headers.authorization).toBe("Bearer other-key");
  });

  it("is never made with a missing or mangled key", async () => {
    const settings = {
      model: "m",
      base_url: (await standInEndpoint(["ok"])).baseUrl,
      api_key_env: "MY_API_KEY",
    };
    expect(() => new Endpoint(settings, {})).toThrow(/MY_API_KEY is not set/);
    expect(() => new Endpoint(settings, { MY_API_KEY: "secret\nsecond" })).toThrow(
      /^(?!.*secret)MY_API_KEY holds/s,
    );
  });
});

describe("the output cap", () => {
  it("changes its name when a reasoning model asks for that, and stays changed", async () => {
    const objection =
      "Unsupported parameter: 'max_tokens' is not supported with this model. Use 'max_completion_tokens' instead.";
    const { ask, requests } = await connect(({ body }) =>
      "max_tokens" in body ? failure(400, objection) : "ok",
    );
    await Promise.all([ask(), ask()]);
    await ask();
    expect(requests).toHaveLength(5);
    expect(requests[4].body).toEqual({
      ...STREAMED,
      model: "m",
      messages: MESSAGES,
      max_completion_tokens: 16384,
    });
  });

  it.each([
    "Invalid max_tokens value, the valid range of max_tokens is [1, 4096]",
    "This model's maximum context length is 16384 tokens. However, you requested 26384 tokens.",
  ])("shrinks from its default on: %s", async (objection) => {
    const { ask, requests } = await connect(({ body }) =>
      Number(body.max_tokens) > 4096 ? failure(400, objection) : "ok",
    );
    await ask();
    expect(requests.map(({ body }) => body.max_tokens)).toEqual([16384, 8192, 4096]);
  });

  const HIGHER =
    "Could not finish the message because max_tokens or model output limit was reached. Please try again with higher max_tokens.";

  it("grows when a model runs out of it, and the lost try is counted", async () => {
    const { ask, requests, tokens } = await connect([failure(400, HIGHER), "ok"]);
    await ask();
    expect(tokens()).toBe(100 + 16384 + 1200);
    await ask();
    expect(requests.map(({ body }) => body.max_tokens)).toEqual([16384, 32768, 32768]);
  });

  it("grows when it must exceed a budget for thinking", async () => {
    const objection = failure(400, "`max_tokens` must be greater than `thinking.budget_tokens`.");
    const { ask, requests, tokens } = await connect([objection, "ok"]);
    await ask();
    expect([requests[1].body.max_tokens, tokens()]).toEqual([32768, 1200]);
  });

  it.each([
    ["the user chose it", 9000, [9000]],
    ["a higher one is refused", undefined, [16384, 32768, 16384]],
  ])("gives a cut-off reply where %s", async (_, max_output_tokens, caps) => {
    const { ask, requests } = await connect(
      ({ body }) => failure(400, Number(body.max_tokens) > 16384 ? "max_tokens is too large" : HIGHER),
      { max_output_tokens },
    );
    expect(await ask()).toMatchObject({ content: "", finishReason: "length" });
    expect(requests.map(({ body }) => body.max_tokens)).toEqual(caps);
  });

  it("is left alone when the user chose it", async () => {
    const { refusal, requests } = await connect([failure(400, "max_tokens is too large")], {
      max_output_tokens: 9000,
    });
    expect((await refusal()).reason).toBe("bad_request");
    expect(requests).toHaveLength(1);
  });
});

describe("usage", () => {
  it.each([
    [
      "does not add OpenAI's subsets again",
      { prompt_tokens_details: { cached_tokens: 768 }, completion_tokens_details: { reasoning_tokens: 150 } },
      [1000, 768, 200],
    ],
    [
      "reads DeepSeek's cache hits",
      { prompt_cache_hit_tokens: 640, prompt_cache_miss_tokens: 360 },
      [1000, 640, 200],
    ],
    ["counts thinking that only the total includes", { total_tokens: 4200 }, [1000, 0, 3200]],
    ["survives null details", { prompt_tokens_details: null, total_tokens: null }, [1000, 0, 200]],
    ["is estimated, reasoning included, when none is given", null, [100, 0, 30]],
  ])("%s", async (_, usage, [input, cachedInput, output]) => {
    const { ask, charges } = await connect([
      completion({ content: "a".repeat(30), reasoning_content: "b".repeat(60) }, { usage }),
    ]);
    await ask();
    expect(charges).toEqual([{ input, cachedInput, cacheWrites: 0, output }]);
  });

  it.each(["chat", "responses"] as const)("prices cache writes, through the %s API", async (api) => {
    const usage = { prompt_tokens_details: { cached_tokens: 100, cache_write_tokens: 800 } };
    const { ask, charges } = await connect([completion({ content: "ok" }, { usage })], { api });
    await ask();
    // 100 fresh tokens at $2, 100 cached at $0.50, 800 written at $2.50 or $4, and 200 of output at $10.
    const prices = { input: 2, cached_input: 0.5, output: 10 };
    expect(dollarsFor(charges[0], prices)).toBeCloseTo(0.00425, 12);
    expect(dollarsFor(charges[0], { ...prices, cache_write: 4 })).toBeCloseTo(0.00545, 12);
  });
});

describe("a reply", () => {
  it.each([
    ["null content and a refusal", { content: null, refusal: "No." }, { content: "", refusal: "No." }],
    [
      "reasoning in its own field",
      { content: "answer", reasoning: "draft", reasoning_details: [{}] },
      { content: "answer" },
    ],
    [
      "content in parts",
      {
        content: [
          { type: "thinking", text: "draft" },
          { type: "text", text: "answer" },
        ],
      },
      { content: "answer" },
    ],
  ])("may have %s", async (_, message, expected) => {
    const { ask } = await connect([completion(message, { finish: "a_new_reason" })]);
    expect(await ask()).toMatchObject(expected);
  });

  it("counts as refused, and is not retried, when a filter stops the prompt", async () => {
    const { ask, requests } = await connect([failure(400, "The prompt was filtered.", "content_filter")]);
    expect(await ask()).toMatchObject({ content: "", refusal: "The prompt was filtered." });
    expect(requests).toHaveLength(1);
  });
});

describe("headers from the environment", () => {
  const environment = {
    OPENAI_API_KEY: KEY,
    OPENAI_ORG_ID: "org-1",
    OPENAI_PROJECT_ID: "proj-1",
    OPENAI_CUSTOM_HEADERS: "X-Team: rates\nX-Desk: 4",
    GATEWAY_API_HEADERS: "X-Gateway: open",
  };

  it("reach another address only where the experiment names them", async () => {
    for (const [name, value] of Object.entries(environment)) vi.stubEnv(name, value);
    onTestFinished(() => void vi.unstubAllEnvs());
    const { baseUrl, requests } = await standInEndpoint(["ok"]);
    const endpoint = new Endpoint({ model: "m", base_url: baseUrl, headers_env: "GATEWAY_API_HEADERS" });
    await endpoint.complete({ messages: MESSAGES }, UNMETERED);
    expect(requests[0].headers["x-gateway"]).toBe("open");
    expect(JSON.stringify(requests[0].headers)).not.toMatch(/org-1|proj-1|rates/);
  });

  it("are kept for OpenAI's own address", () => {
    expect(connectionFor({ model: "m" }, environment).headers()).toMatchObject({
      "openai-organization": "org-1",
      "openai-project": "proj-1",
      "x-team": "rates",
      "x-desk": "4",
    });
  });
});

describe("the experiment's keys", () => {
  it.each([
    [{ request: { stream: true } }, /research\.request\.stream.*streamed already/],
    [{ request: { n: 2 } }, /decides `n` itself/],
    [{ prices: { input: -1, output: 1 } }, /research\.prices\.input/],
    [{ api_key_env: "HOME" }, /ends in API_KEY/],
  ])("are refused in words: %j", async (keys, message) => {
    const experiment = { id: "e", data_paths: ["data"], target_s: [10], research: { model: "m", ...keys } };
    const path = join(scratchFolder({ "e.yaml": JSON.stringify(experiment) }), "e.yaml");
    const error = await loadExperiment(path).catch((error: Error) => error);
    expect(error).toBeInstanceOf(InputError);
    expect((error as Error).message).toMatch(message);
  });
});

describe("the key", () => {
  it("is required where no endpoint is named", () => {
    expect(() => connectionFor({ model: "m" }, {})).toThrow(InputError);
    expect(() => connectionFor({ model: "m" }, { OPENAI_API_KEY: " " })).toThrow(/OPENAI_API_KEY is not set/);
  });

  it.each([
    ["whole", `Bad key ${KEY}`],
    ["masked", "Incorrect API key provided: sk-stand********cdef."],
    ["where the message is cut", `${"x".repeat(590)}${KEY}`],
  ])("is blanked from an error that echoes it %s", async (_, message) => {
    const error = await (await connect([failure(401, message)])).refusal();
    expect(error.stack).toContain("[key]");
    expect(error.stack).not.toContain("sk-stand");
    expect(error.cause).toBeUndefined();
  });

  it("is blanked from a reply", async () => {
    const { ask } = await connect([completion({ content: `a ${KEY}`, refusal: `b ${KEY}` })]);
    expect(await ask()).toMatchObject({ content: "a [key]", refusal: "b [key]" });
  });

  it("does not follow a redirect", async () => {
    const elsewhere = await standInEndpoint(["ok"]);
    const { refusal } = await connect([{ status: 307, headers: { location: elsewhere.baseUrl } }]);
    expect((await refusal()).message).toContain(`redirects to ${elsewhere.baseUrl}`);
    expect(elsewhere.requests).toEqual([]);
  });
});
