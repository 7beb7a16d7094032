import { Client } from "@modelcontextprotocol/sdk/client/index.js";
import { StdioClientTransport } from "@modelcontextprotocol/sdk/client/stdio.js";
import type { CallToolResult } from "@modelcontextprotocol/sdk/types.js";
import { existsSync, renameSync, rmSync } from "node:fs";
import { join, resolve } from "node:path";
import { describe, expect, it, onTestFinished } from "vitest";
import { Ledger } from "../../../agent/ledger/ledger.js";
import { workspaceAt } from "../../../engine/workspace.js";
import { CLI, touchstone } from "../../support/cli.js";
import { scratchFolder } from "../../support/folders.js";
import { BROKEN, PLANTED, plantedWorkspace } from "../llm/planted-market.js";

async function connect(cwd: string, ...args: string[]) {
  const client = new Client({ name: "test", version: "1" });
  const options = { timeout: 170_000 };
  const transport = new StdioClientTransport({
    command: process.execPath,
    args: [CLI, "mcp", "--workers", "1", ...args],
    cwd,
  });
  await client.connect(transport, options);
  onTestFinished(() => client.close());
  const call = async (name: string, input: Record<string, unknown> = {}) => {
    const result = (await client.callTool({ name, arguments: input }, undefined, options)) as CallToolResult;
    return {
      isError: result.isError,
      json: result.structuredContent,
      text: (result.content[0] as { text: string }).text,
    };
  };
  return { client, call };
}

function testsSpentIn(cwd: string) {
  const ledger = Ledger.open(workspaceAt(cwd));
  const { tests } = ledger.data.spending(ledger.data.splits()[0]);
  ledger.close();
  return tests;
}

describe("touchstone mcp", () => {
  it("gives context, lists features and assesses without an experiment", async () => {
    const { client, call } = await connect(scratchFolder());
    const { tools } = await client.listTools();
    expect(tools.map(({ name }) => name)).toEqual([
      "get_context",
      "list_features",
      "assess",
      "evaluate",
      "scan",
      "markouts",
      "evaluate_many",
      "read",
      "note",
      "submit",
    ]);
    expect((await call("get_context")).text).toContain("export interface Book");
    expect((await call("list_features")).json!.features).toContainEqual(
      expect.objectContaining({ id: "spread" }),
    );
    expect((await call("list_features", { id: "spread" })).json).toMatchObject({
      features: [{ source: expect.stringContaining("defineFeature") }],
    });

    expect(await call("submit", { source: PLANTED })).toMatchObject({
      isError: true,
      text: expect.stringContaining("experiment"),
    });
    expect(await call("assess", {})).toMatchObject({ isError: true });
    expect((await call("assess", { source: BROKEN })).json).toMatchObject({
      accepted: false,
      findings: [{ line: 10 }],
    });
    expect((await call("assess", { source: PLANTED })).json).toEqual({ accepted: true, findings: [] });
  });

  it("evaluates on train for free, spends one validation test on a submission, and never reads the test day", async () => {
    const { cwd, files } = await plantedWorkspace({ tune: false });
    const move = (from: string, to: string) => renameSync(resolve(cwd, from), resolve(cwd, to));
    move("data", "away");
    const { call } = await connect(cwd, "experiment.yaml");
    expect(await call("get_context")).toMatchObject({ isError: true, text: expect.stringContaining("data") });
    move("away", "data");
    expect((await call("get_context")).text).toContain("Events a second");

    // The splits are now settled. From here on, reading a day that is gone would fail the call.
    rmSync(files[4]);
    move(files[3], "validation-day");
    expect((await call("evaluate", { source: BROKEN })).json).toMatchObject({
      outcome: "rejected",
      train: null,
    });
    const evaluated = (await call("evaluate", { source: PLANTED })).json!;
    expect(evaluated.outcome).toBe("promising");
    expect((await call("submit", { source: BROKEN })).json).toMatchObject({
      outcome: "rejected",
      promoted: false,
    });
    expect(testsSpentIn(cwd)).toBe(0);
    move("validation-day", files[3]);

    // The whole answer, so that a validation figure cannot slip into it.
    expect((await call("submit", { source: PLANTED })).json).toEqual({
      trial: 2,
      feature: { id: "deep_blocks", hypothesis: expect.any(String), params: {} },
      outcome: "passed",
      reason: expect.not.stringMatching(/\d/),
      findings: [],
      train: evaluated.train,
      promoted: true,
    });
    expect(existsSync(join(cwd, "features/deep_blocks.ts"))).toBe(true);
    expect((await call("get_context")).text).toMatch(/Best so far.*\n\n- deep_blocks/);

    await call("note", { text: "Deep orders matter." });
    expect((await call("get_context")).text).toContain("- Deep orders matter.");
    expect((await call("evaluate_many", { ids: ["trial 2"] })).text).toContain("| copy");

    const copy = PLANTED.replaceAll("net", "total").replace("deep_blocks", "again");
    expect((await call("submit", { source: copy })).json).toMatchObject({ outcome: "copy" });
    expect(testsSpentIn(cwd)).toBe(1);
  });

  it("answers what it was asked, and exits, when its input ends", async () => {
    const request = {
      jsonrpc: "2.0",
      id: 1,
      method: "tools/call",
      params: { name: "list_features", arguments: {} },
    };
    const { stdout, exitCode } = await touchstone(["mcp"], {
      cwd: scratchFolder(),
      input: `${JSON.stringify(request)}\n`,
    });
    expect(exitCode).toBe(0);
    expect(JSON.parse(String(stdout))).toMatchObject({
      id: 1,
      result: { structuredContent: { features: expect.any(Array) } },
    });
  });

  it("refuses a missing experiment before it serves", async () => {
    expect(await touchstone(["mcp", "none.yaml"], { cwd: scratchFolder() })).toMatchObject({
      exitCode: 2,
      stdout: "",
    });
  });
});
