import fc from "fast-check";
import { describe, expect, it } from "vitest";
import type { ModelReply } from "../../../agent/ledger/episodes.js";
import { eventsIn } from "../../../agent/llm/wire/events.js";
import { calling, completion, failure } from "../../support/stand-in-endpoint.js";
import { connect, KEY, MESSAGES } from "./connect.js";

const TOOLS = [{ name: "look", description: "Looks.", parameters: { type: "object" } }];
const delta = (delta: object, finish_reason?: string) => ({ choices: [{ delta, finish_reason }] });
const answering = (reply: ModelReply) => ({
  tools: TOOLS,
  messages: [
    ...MESSAGES,
    reply,
    ...reply.calls.map(({ id, name }) => ({ role: "tool", callId: id, name, content: "seen" }) as const),
  ],
});

describe.each([
  ["chat", true],
  ["chat", false],
  ["responses", true],
  ["responses", false],
] as const)("the %s API, with stream: %s", (api, stream) => {
  it("gives text, a refusal, a cut-off reply and calls, with their cost", async () => {
    const { ask, tokens, requests } = await connect(
      [
        `Größe 📈 of ${KEY}\n\ndata: [DONE]\n`,
        completion({ refusal: "No." }),
        completion({ content: "hal" }, { finish: "length" }),
        calling(["look", { at: "the queue" }], ["look", { at: "trades" }]),
      ],
      { api, stream },
    );
    expect((await ask()).content).toBe("Größe 📈 of [key]\n\ndata: [DONE]\n");
    expect((await ask()).refusal).toBe("No.");
    expect(await ask()).toMatchObject({ content: "hal", finishReason: "length" });
    expect((await ask()).calls).toEqual([
      { id: "call_0", name: "look", arguments: '{"at":"the queue"}' },
      { id: "call_1", name: "look", arguments: '{"at":"trades"}' },
    ]);
    expect([tokens(), requests[0].body.stream ?? false]).toEqual([4800, stream]);
  });
});

describe("a stream", () => {
  it("gets past a gateway that cuts off whole replies", async () => {
    const { ask } = await connect(({ body }) => (body.stream ? "ok" : failure(524, "A timeout occurred")));
    expect((await ask()).content).toBe("ok");
  });

  it("may be answered with a whole reply", async () => {
    const { ask } = await connect([{ body: { choices: [{ message: { content: "whole" } }] } }]);
    expect((await ask()).content).toBe("whole");
  });

  it("is over at its last event, though the connection stays open", async () => {
    const { ask } = await connect([{ ...completion({ content: "ok" }), drop: "never" }]);
    expect((await ask()).content).toBe("ok");
  });

  it.each([
    ["stream_options", "Unrecognized request argument supplied: stream_options"],
    ["stream", "Your organization must be verified to stream this model."],
  ])("does without %s where that is refused, from then on", async (field, message) => {
    const { ask, requests } = await connect(({ body }) => (field in body ? failure(400, message) : "ok"));
    await ask();
    await ask();
    expect(requests.map(({ body }) => field in body)).toEqual([true, false, false]);
  });

  it("is read whatever its line ends, comments and spacing", () => {
    const events = fc.array(fc.record({ text: fc.string({ unit: "binary" }) }));
    const [ends, gaps] = [fc.constantFrom("\n", "\r\n", "\r"), fc.constantFrom("", " ")];
    const property = fc.property(events, ends, gaps, fc.boolean(), (sent, end, gap, blank) => {
      const lines = sent.flatMap((event) => [
        ": alive",
        `data:${gap}${JSON.stringify(event)}`,
        ...(blank ? [""] : []),
      ]);
      expect(eventsIn(lines.join(end))).toEqual(sent);
    });
    fc.assert(property, { seed: 1 });
  });
});

describe("calls in Chat Completions", () => {
  it("go back with their results and DeepSeek's reasoning", async () => {
    const tool_calls = [{ id: "a", type: "function", function: { name: "look", arguments: "{}" } }];
    const turn = { content: null, reasoning_content: "Let me look at it first.", tool_calls };
    const { ask, send, requests } = await connect([completion(turn), "ok"]);
    await send(answering(await ask()));
    expect(requests[1].body.tools).toEqual([{ type: "function", function: TOOLS[0] }]);
    expect(requests[1].body.messages.slice(1)).toEqual([
      { role: "assistant", ...turn },
      { role: "tool", tool_call_id: "a", content: "seen" },
    ]);
  });

  it("are told apart without an index, and keep Gemini's signature and OpenRouter's", async () => {
    const extra_content = { google: { thought_signature: "sig" } };
    const events = [
      delta({ reasoning_details: [{ type: "reasoning.text", index: 0, text: "Hm" }] }),
      delta({ reasoning_details: [{ type: "reasoning.text", index: 0, text: "m.", signature: "s" }] }),
      delta({ tool_calls: [{ id: "a", function: { name: "look", arguments: '{"n":' } }] }),
      delta({ tool_calls: [{ function: { arguments: "1}" } }, { extra_content }] }),
      delta({ tool_calls: [{ id: "b", function: { name: "look", arguments: '{"n":' } }] }, "stop"),
    ];
    const { ask, send, requests } = await connect([{ events }, "ok"]);
    await send(answering(await ask()));
    expect(requests[1].body.messages[1]).toEqual({
      role: "assistant",
      content: null,
      reasoning_details: [{ type: "reasoning.text", index: 0, text: "Hmm.", signature: "s" }],
      tool_calls: [
        { id: "a", type: "function", function: { name: "look", arguments: '{"n":1}' }, extra_content },
        { id: "b", type: "function", function: { name: "look", arguments: "{}" } },
      ],
    });
  });
});

describe("the Responses API", () => {
  it("is taken up when a model asks for it, with the options translated and the reasoning sent back", async () => {
    const objection =
      "Function tools with reasoning_effort are not supported for m in /v1/chat/completions. Please use /v1/responses instead.";
    const { send, requests } = await connect(
      ({ path }) => (path === "/v1/responses" ? calling(["look"]) : failure(400, objection)),
      { request: { reasoning_effort: "high", max_completion_tokens: 900 } },
    );
    await send(answering(await send({ messages: MESSAGES, tools: TOOLS })));
    expect(requests).toHaveLength(3);
    expect(requests[2].body).toEqual({
      model: "m",
      stream: true,
      store: false,
      include: ["reasoning.encrypted_content"],
      reasoning: { effort: "high" },
      max_output_tokens: 900,
      tools: [{ type: "function", strict: false, ...TOOLS[0] }],
      input: [
        ...MESSAGES,
        { type: "reasoning", id: "rs_1", summary: [], encrypted_content: "sealed" },
        { type: "function_call", id: "fc_1", call_id: "call_0", name: "look", arguments: "{}" },
        { type: "function_call_output", call_id: "call_0", output: "seen" },
      ],
    });
  });

  it("is used where the address ends in its path", async () => {
    const { ask, requests } = await connect(["ok"], {}, KEY, "/openai/responses?api-version=1");
    await ask();
    expect(requests[0].path).toBe("/openai/responses?api-version=1");
  });

  it("finds the output that a gateway leaves out of the last event", async () => {
    const item = { type: "message", content: [{ type: "output_text", text: "ok" }] };
    const last = { type: "response.completed", response: { status: "completed", output: [] } };
    const { ask } = await connect([{ events: [{ type: "response.output_item.done", item }, last] }], {
      api: "responses",
    });
    expect((await ask()).content).toBe("ok");
  });

  it.each([
    { type: "error", code: "context_length_exceeded", message: "Too much." },
    {
      type: "response.failed",
      response: { output: [], error: { code: "context_length_exceeded", message: "Too much." } },
    },
  ])("acts on the code in $type", async (event) => {
    const { refusal } = await connect([{ events: [event] }], { api: "responses", max_output_tokens: 4000 });
    expect(await refusal()).toMatchObject({
      reason: "prompt_too_long",
      message: expect.stringContaining("Too much."),
    });
  });
});
