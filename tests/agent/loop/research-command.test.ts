import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, it } from "vitest";
import { touchstone } from "../../support/cli.js";
import { fenced, standInEndpoint } from "../../support/stand-in-endpoint.js";
import { broken, lab, planted, scripted } from "../lab.js";

describe("touchstone research", () => {
  it.each([
    ["a missing experiment", undefined, /nowhere\.yaml does not exist/],
    ["bad YAML", "id: [lab\ntarget_s: 10", /line \d/],
    ["a missing required key", "id: lab\ndata_paths: [x]", /target_s/],
    ["a missing data file", "id: lab\ndata_paths: [gone.dbn]\ntarget_s: [10]", /gone\.dbn/],
    [
      "a dollar cap with no prices",
      "id: a\ndata_paths: [x]\ntarget_s: [10]\nresearch:\n  model: m\n  max_dollars: 5",
      /line 6.*prices/,
    ],
  ])("exits with 2 and names the cause for %s", async (_, text, cause) => {
    const { workspace } = lab();
    if (text) writeFileSync(join(workspace.root, "nowhere.yaml"), text);
    const { exitCode, stdout, stderr } = await touchstone(["research", "nowhere.yaml", "--json"], {
      cwd: workspace.root,
    });
    expect({ exitCode, stdout }).toEqual({ exitCode: 2, stdout: "" });
    expect(stderr).toMatch(cause);
    expect(stderr).not.toMatch(/\n\s+at /);
  });

  it("exits with 2 and names the variable for a missing API key", async () => {
    const endpoint = await standInEndpoint([fenced(planted())]);
    const { workspace, path } = lab({
      open_with_scan: false,
      model: "stand-in",
      base_url: endpoint.baseUrl,
      api_key_env: "LAB_API_KEY",
    });
    const { exitCode, stderr } = await touchstone(["research", path], { cwd: workspace.root });
    expect({ exitCode, requests: endpoint.requests }).toEqual({ exitCode: 2, requests: [] });
    expect(stderr).toContain("LAB_API_KEY");
  });
});

it("touchstone approve records who decided, and a second approval is refused", async () => {
  const { workspace, run } = lab({ trials: 1, promotion: "review" });
  await run(scripted([planted()]));
  const approve = () =>
    touchstone(["approve", "one_lots", "--by", "desk 4", "--json"], { cwd: workspace.root });
  expect(JSON.parse(String((await approve()).stdout))).toMatchObject({
    kind: "approve",
    who: "desk 4",
    trial_id: 1,
  });
  expect(await approve()).toMatchObject({ exitCode: 2, stderr: expect.stringContaining("already promoted") });
});

it("touchstone trial and runs show a repair from its findings to its promotion", async () => {
  const endpoint = await standInEndpoint(({ text }) =>
    fenced(/'lots' does not exist/.test(text) ? planted() : broken),
  );
  const { workspace, run } = lab({
    trials: 2,
    open_with_scan: false,
    model: "stand-in",
    base_url: endpoint.baseUrl,
  });
  await run();
  const shown = async (...args: string[]) => String((await touchstone(args, { cwd: workspace.root })).stdout);

  const first = await shown("trial", "1");
  for (const part of ["rejected", "'lots' does not exist", "── Prompt ──", "Here is the module."])
    expect(first).toContain(part);
  expect(JSON.parse(await shown("trial", "2", "--json"))).toMatchObject({
    move: "repair",
    parents: [1],
    evidence: { validation: { passed: true } },
    decisions: [{ kind: "approve", who: "promotion: auto" }],
  });
  expect(await shown("runs")).toMatch(/1 +lab +llm .* 2 +1 +0 +2\.4k tokens +trials/);
  expect(await shown("runs", "1")).toMatch(/2 +repair 1 +one_lots .* promoted/);
});
