import { describe, expect, it } from "vitest";
import { parseExperiment } from "../../../engine/experiment/load-experiment.js";
import { modelsOf } from "../../../engine/experiment/model-schema.js";

const research = (keys: object) =>
  parseExperiment(`id: x\ndata_paths: [data]\ntarget_s: [10]\nresearch: ${JSON.stringify(keys)}`, "x.yaml")
    .research;

describe("the models of an experiment", () => {
  it("inherit what they leave out", () => {
    const base_url = "http://127.0.0.1:1/v1";
    const models = ["a", { model: "b", request: { top_p: 1 }, request_retries: 0 }];
    expect(modelsOf(research({ base_url, request: { seed: 1 }, request_retries: 3, models }))).toEqual([
      { model: "a", base_url, request: { seed: 1 }, request_retries: 3 },
      { model: "b", base_url, request: { seed: 1, top_p: 1 }, request_retries: 0 },
    ]);
  });

  it.each([
    [{ base_url: "localhost:11434" }, /must start with http/],
    [{ request: { stream: true } }, /stream/],
    [{ api_key_env: "DATABASE_PASSWORD" }, /ends in API_KEY/],
  ])("refuse %j", (keys, message) => {
    expect(() => research({ model: "m", ...keys })).toThrow(message);
  });

  it.each([
    { api_key_env: "sk-hunter2" },
    { headers_env: "Authorization: Bearer hunter2" },
    { base_url: "http://me:hunter2@127.0.0.1/v1" },
    { base_url: "http://127.0.0.1/v1?api-key=hunter2" },
    { request: { api_key: "hunter2" } },
  ])("refuse a key in the file without repeating it: %j", (keys) => {
    expect(() => research({ model: "m", ...keys })).toThrow(/^(?!.*hunter2).*environment variable/s);
  });
});
