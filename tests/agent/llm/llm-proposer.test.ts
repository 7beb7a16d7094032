import { readdirSync, readFileSync, statSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, it, onTestFinished, vi } from "vitest";
import { touchstone } from "../../support/cli.js";
import { completion, failure, fenced, standInEndpoint } from "../../support/stand-in-endpoint.js";
import { noise, planted } from "../lab.js";
import { KEY } from "./connect.js";
import { modelLab, PRICES } from "./model-lab.js";
import { BROKEN, PLANTED, plantedWorkspace } from "./planted-market.js";

describe("a model without tools", () => {
  it("gets the digest in its prompt, and has every module of a reply measured", async () => {
    const reply = [noise(1), planted(), noise(2)].map(fenced).join("");
    const usage = { prompt_tokens_details: { cached_tokens: 600 } };
    const { run, trials, requests } = await modelLab(
      ({ body }) =>
        body.tools ? failure(400, "Invalid request") : completion({ content: reply }, { usage }),
      { trials: 1, prices: PRICES, open_with_scan: true },
    );
    const result = await run();
    expect(result).toMatchObject({ promoted: ["one_lots"], tokens: 1200 });
    // 400 fresh tokens at $2, 600 cached at $0.50 and 200 written at $10, a million.
    expect(result.dollars).toBeCloseTo(0.0031, 12);
    expect(JSON.stringify(result)).toContain("works without tools");
    expect(trials().map(({ feature }) => feature?.id)).toEqual(["noise_1", "one_lots", "noise_2"]);
    expect(requests[1].text).toMatch(/Where the research stands[^]*It scored \d+ recipes/);
    expect(requests[1].text).not.toContain("`submit`");
  });

  it("is charged for a reply that holds no module, and told what was wrong", async () => {
    const { run, requests } = await modelLab([completion({ content: null }, { finish: "length" })], {
      trials: 2,
      tools: false,
    });
    expect(await run()).toMatchObject({ tokens: 2400, statuses: { rejected: 2 } });
    expect(requests[1].text).toContain("cut off");
    expect(requests[1].body.tools).toBeUndefined();
  });
});

it("a key that was pasted into the brief is blanked", async () => {
  vi.stubEnv("OPENAI_API_KEY", KEY);
  onTestFinished(() => void vi.unstubAllEnvs());
  const { run, requests } = await modelLab(["No."], { trials: 1, brief: `My key is ${KEY}.` });
  await run();
  expect(requests[0].text).toContain("My key is [key].");
});

describe("a gateway that times out after one success", () => {
  it("has every try counted, and is not asked beyond the dollar cap", async () => {
    const prices = { input: 0, output: 100 };
    const settings = { prices, max_output_tokens: 10_000, max_dollars: 3.5 };
    const { run, requests } = await modelLab(
      [fenced(noise(1)), failure(524, "A timeout occurred")],
      settings,
    );
    const result = await run();
    // Two cents for the reply, and a dollar for each try that may have used its whole cap.
    expect([result.stopped_because, requests.length]).toEqual(["dollars", 4]);
    expect(result.dollars).toBeCloseTo(3.02, 9);
  });
});

describe("research with a model", () => {
  it("repairs a broken reply from the findings, promotes it, and leaves the key nowhere", async () => {
    const { baseUrl, requests } = await standInEndpoint([
      failure(429, `Slow down, ${KEY}.`),
      `<think>${fenced(PLANTED)}</think>You sent ${KEY}.\n${fenced(BROKEN)}`,
      fenced(PLANTED),
    ]);
    const { cwd } = await plantedWorkspace({
      model: "m",
      base_url: baseUrl,
      trials: 2,
      brief: "Look deep.",
    });
    const env = { OPENAI_API_KEY: KEY, OPENAI_LOG: "debug" };
    const research = await touchstone(["research", "experiment.yaml", "--json", "--debug"], { cwd, env });
    expect(research.exitCode, String(research.stderr)).toBe(0);
    expect(JSON.parse(String(research.stdout))).toMatchObject({ promoted: ["deep_blocks"] });

    const [first, repair] = requests.slice(1).map(({ body }) => body.messages);
    expect(repair[0]).toEqual(first[0]);
    expect(repair[0].content).toMatch(/Events a second[^]*Look deep\./);
    expect(repair[1].content).toMatch(/line 10, .*quantity.* Fix: /);

    const paths = readdirSync(cwd, { recursive: true, encoding: "utf8" }).map((path) => join(cwd, path));
    const stored = paths
      .filter((path) => statSync(path).isFile())
      .map((path) => readFileSync(path, "latin1"));
    expect(stored.some((text) => text.includes("event.quantity"))).toBe(true);
    const everything = [...stored, research.stdout, research.stderr, ...requests.map(({ text }) => text)];
    expect(everything.filter((text) => String(text).includes(KEY))).toEqual([]);
  });
});
