import fc from "fast-check";
import { describe, expect, it } from "vitest";
import type { Step } from "../../../agent/ledger/episodes.js";
import { fitSteps } from "../../../agent/llm/fit-steps.js";
import { touchstone } from "../../support/cli.js";
import { calling, completion, failure, type SeenRequest } from "../../support/stand-in-endpoint.js";
import { broken, noise, planted } from "../lab.js";
import { modelLab } from "./model-lab.js";

const answersIn = ({ body }: SeenRequest) =>
  body.messages.flatMap(({ role, content }) => (role === "tool" ? [content] : []));
const tryOut = (...sources: string[]) => calling(["evaluate_many", { sources, cuts: 0 }]);

describe("an episode", () => {
  it.each(["chat", "responses"])(
    "tries several, submits one, and leaves its notes to the next, through %s",
    async (api) => {
      const { run, read, trials, requests } = await modelLab(
        [
          tryOut(planted("one_lots", 2), planted("slow_lots", 12), noise(1)),
          calling(["submit", { ids: ["one_lots(half_life_s=10)"] }], ["note", { text: "Sizes matter." }]),
          "Nothing more to find.",
        ],
        { api, trials: 2, repairs: 0 },
      );
      expect(await run()).toMatchObject({ promoted: ["one_lots"], tokens: 3600, error_budget: { tests: 1 } });
      expect(trials()[0]).toMatchObject({ tokens: 2400, feature: { params: { half_life_s: 10 } } });
      const steps = read(({ episodes }) => episodes.steps(episodes.ofTrial(1)!.id));
      expect(steps.map(({ role }) => role)).toEqual([
        "system",
        "user",
        "assistant",
        "tool",
        "assistant",
        "tool",
      ]);

      const slowT = (text: string, pattern: RegExp) => Math.abs(Number(pattern.exec(text)![1]));
      const [, second, next] = requests.map(({ text }) => text);
      expect(second).toContain("[7 replies are left.]");
      expect(next).toMatch(/Last handed in: one_lots.*passed validation[^]*Sizes matter\./);
      // Its relative's promotion has taken its worth.
      expect(slowT(second, /slow_lots \| (\S+)/)).toBeGreaterThan(8);
      expect(slowT(next, /slow_lots: t (-?\d+\.\d)/)).toBeLessThan(4);
    },
  );

  it("answers a model's mistakes in words, and goes on", async () => {
    const { run, requests, trials, read } = await modelLab(
      [
        calling(
          ["guess"],
          ["read", '{"id": "spr'],
          ["read", { name: "spread" }],
          ["evaluate_many", { ids: ["spread(width=2)"], given: null }],
          ["evaluate_many", { sources: [broken] }],
          ["submit", { ids: ["trial 99"] }],
        ),
        "I give up.",
      ],
      { trials: 1 },
    );
    await run();
    const patterns = [
      /no such tool/,
      /not JSON/,
      /"name"/,
      /no parameter `width`/,
      /'lots' does not exist/,
      /no module "trial 99"/,
    ];
    expect(answersIn(requests[1])).toEqual(patterns.map((pattern) => expect.stringMatching(pattern)));
    expect(trials()).toMatchObject([{ outcome: "weak", reason: "The model gave up: I give up." }]);
    expect(read(({ notes, runs }) => notes.ofStudy(runs.get(1)!.study))).toMatchObject([
      { text: "I give up." },
    ]);
  });

  it("hands in the best that it evaluated when its steps run out", async () => {
    const { run, requests } = await modelLab([tryOut(noise(1), planted())], { trials: 1, max_steps: 2 });
    expect(await run()).toMatchObject({ promoted: ["one_lots"], trials: 1 });
    expect(requests).toHaveLength(2);
    expect(answersIn(requests[1])[0]).toContain("Your next reply is the last");
  });

  it("is warned before the tokens run out, and stays within them", async () => {
    const noting = calling(["note", { text: "Hm." }]).body as {
      choices: [{ message: Record<string, unknown> }];
    };
    const usage = { prompt_tokens: 10_000, total_tokens: 10_200 };
    const { run, requests } = await modelLab([completion(noting.choices[0].message, { usage })], {
      max_tokens: 50_000,
      max_output_tokens: 1000,
    });
    expect(await run()).toMatchObject({ stopped_because: "tokens", tokens: 40_800 });
    expect(answersIn(requests[3]).at(-1)).toContain("Your next reply is the last");
  });

  it("ends with what it has when the endpoint will not take it further", async () => {
    const { run } = await modelLab([tryOut(planted()), failure(400, "Too long", "context_length_exceeded")], {
      trials: 1,
      max_output_tokens: 1000,
    });
    const result = await run();
    expect(result.promoted).toEqual(["one_lots"]);
    expect(JSON.stringify(result)).toContain("Episode 1 ended early");
  });

  it("is not started again for a model that has given up three times in a row", async () => {
    const { run } = await modelLab([calling(["note", { text: "Hm." }]), "Nothing is left."]);
    expect(await run()).toMatchObject({ stopped_because: "exhausted", statuses: { weak: 3 }, tokens: 4800 });
  });

  it("runs beside another without sharing its steps", async () => {
    const { run, read } = await modelLab(
      (request) =>
        answersIn(request).length === 0 ? calling(["note", { text: `Note ${request.index}` }]) : "Done.",
      { trials: 2, in_flight: 2 },
    );
    expect(await run()).toMatchObject({ trials: 2, tokens: 4800 });
    expect(read(({ episodes }) => episodes.ofRun(1).map(({ id }) => episodes.steps(id).length))).toEqual([
      5, 5,
    ]);
  });

  it("continues after SIGKILL in a tool and in a request, and buys no kept reply again", async () => {
    const replies = [
      calling(["note", { text: "First." }], ["evaluate_many", { sources: [planted()] }]),
      calling(["submit", { ids: ["one_lots"] }]),
    ];
    const { run, read, requests, path, workspace } = await modelLab(
      (request) => {
        if (request.index === 1) child.kill("SIGKILL");
        return request.index === 1 ? new Promise(() => {}) : replies[Math.min(1, request.index)];
      },
      { trials: 1, max_output_tokens: 50_000 },
    );
    const start = () => touchstone(["research", path, "--resume", "--workers", "1"], { cwd: workspace.root });
    let child = start();
    while (requests.length === 0 || read(({ episodes }) => episodes.steps(1).length) < 4) {
      expect(child.exitCode).toBeNull();
      await new Promise((resolve) => setTimeout(resolve, 10));
    }
    child.kill("SIGKILL");
    await child;
    await (child = start());

    const result = await run(undefined, { resume: true });
    expect(result).toMatchObject({ run: 1, trials: 1, promoted: ["one_lots"] });
    expect(requests.map(answersIn).map(({ length }) => length)).toEqual([0, 2, 2]);
    expect(requests[2].body).toEqual(requests[1].body);
    // Two replies, and the ceiling of the one request that was cut off.
    expect(result.tokens).toBeGreaterThan(2400 + 50_000);
    expect(result.tokens).toBeLessThan(2400 + 70_000);
  });
});

it("a long conversation keeps its opening, its last exchange and every call's answer, within the limit", () => {
  const exchange = fc.array(fc.integer({ min: 0, max: 9000 }), { minLength: 1, maxLength: 3 });
  const property = fc.property(fc.array(exchange, { minLength: 1 }), (exchanges) => {
    const steps = exchanges.flatMap((lengths, turn): Step[] => [
      {
        role: "assistant",
        content: "",
        calls: lengths.map((_, i) => ({ id: `${turn}.${i}`, name: "", arguments: "" })),
      },
      ...lengths.map(
        (length, i) =>
          ({ role: "tool", callId: `${turn}.${i}`, name: "", content: "x".repeat(length) }) as const,
      ),
    ]);
    const fitted = fitSteps([{ role: "user", content: "Opening" }, ...steps], 10_000);
    const answered = fitted.flatMap((step) => (step.role === "tool" ? [step.callId] : []));
    expect(fitted.map(({ content }) => content).join("").length).toBeLessThanOrEqual(10_000);
    expect(fitted[0].content).toMatch(/^Opening/);
    expect(answered).toEqual(
      fitted.flatMap((step) => (step.role === "assistant" ? step.calls.map(({ id }) => id) : [])),
    );
    expect(answered).toContain(`${exchanges.length - 1}.0`);
  });
  fc.assert(property, { seed: 1 });
});
