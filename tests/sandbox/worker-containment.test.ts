import { existsSync, readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { execa } from "execa";
import { describe, expect, it, vi } from "vitest";
import { installedPath } from "../../engine/installation.js";
import type { Task } from "../../engine/jobs/executor.js";
import { bindFeature } from "../../engine/registry/bind-feature.js";
import { loadModule } from "../../engine/registry/load-module.js";
import type dryRun from "../../engine/jobs/dry-run.task.js";
import type { RowRequest } from "../../engine/rows/row-request.js";
import { findFile } from "../../engine/storage/list-files.js";
import { writeMarket } from "../../engine/synth/write-market.js";
import { touchstone } from "../support/cli.js";
import { scratchFolder } from "../support/folders.js";
import { scratchPool } from "../support/pool.js";
import { moduleWith, SPREAD } from "./modules.js";

const DRY_RUN: Task<typeof dryRun> = { module: "engine/jobs/dry-run" };
const executor = scratchPool();
const { files } = await writeMarket({ directory: scratchFolder(), days: 1, durationS: 120 });

async function requestFor(body: string): Promise<RowRequest> {
  const feature = bindFeature(await loadModule(moduleWith(body), executor), {}, () => undefined);
  const columns = [{ name: "candidate", feature }];
  const file = (await findFile(files[0]))!;
  return { file, read: {}, clock: { period: 1e9, maxGapS: 600 }, columns, horizonsS: [], targetUnit: "bps" };
}

const inValue = (statement: string) => `return { value() { ${statement}; return 1; } };`;

describe("an unchecked feature in a worker", () => {
  it.each([
    ["an endless loop", "for (;;);"],
    ["a pattern that backtracks for ever", '/(a+)+$/.test("a".repeat(80) + "b")'],
  ])("is stopped at the deadline in %s, and the pool goes on", async (_, statement) => {
    const request = await requestFor(inValue(statement));
    await expect(executor.run(DRY_RUN, { request }, { deadlineS: 1 })).rejects.toMatchObject({
      reason: "deadline",
    });
    await executor.run(DRY_RUN, { request: await requestFor(SPREAD) });
  });

  it.each([
    "const all = new Map(); for (let i = 0; ; i++) all.set(i, [i])",
    "Array.from({ length: 5e7 }, (_, i) => ({ i }))",
    "new Array(1e8).fill(1.5)",
    "const all = []; for (;;) all.push(new Float64Array(1e6).fill(1))",
  ])("is stopped at the memory cap in %s", async (statement) => {
    const request = await requestFor(inValue(statement));
    await expect(executor.run(DRY_RUN, { request }, { memoryCapMb: 150 })).rejects.toMatchObject({
      reason: "memory",
    });
  });
});

it.runIf(process.platform === "linux")(
  "gives a worker no keys, and ends it mid-loop when its parent is killed",
  async () => {
    const request = await requestFor(inValue("for (;;);"));
    const script = `
    import { LocalPool } from ${JSON.stringify(pathToFileURL(installedPath("dist/engine/jobs/local-pool.js")))};
    await new LocalPool({ workers: 1 }).run(${JSON.stringify(DRY_RUN)}, { request: ${JSON.stringify(request)} });`;
    const env = { OPENAI_API_KEY: "made-up-value", AWS_SECRET_ACCESS_KEY: "made-up-value" };
    const parent = execa(process.execPath, ["--input-type=module"], { input: script, env, reject: false });
    const patience = { timeout: 120_000, interval: 50 };
    const statusOf = (pid: string) => readFileSync(`/proc/${pid}/stat`, "utf8").split(") ")[1];

    const worker = await vi.waitUntil(
      () => readFileSync(`/proc/${parent.pid}/task/${parent.pid}/children`, "utf8").trim(),
      patience,
    );
    // A second and a half of CPU time is more than starting takes, so the loop is running.
    await vi.waitUntil(() => Number(statusOf(worker).split(" ")[11]) > 150, patience);
    const environment = readFileSync(`/proc/${worker}/environ`, "utf8");
    parent.kill("SIGKILL");
    await parent;

    expect(environment.includes("made-up-value")).toBe(false);
    await vi.waitUntil(() => !existsSync(`/proc/${worker}`) || statusOf(worker).startsWith("Z"), patience);
  },
);

it("names a feature that fails in a batch with the file and the time, and keeps the other columns", async () => {
  const cwd = scratchFolder({
    "features/fragile.ts": moduleWith(
      'return { value(book) { if (book.time === 77) throw new Error("unlucky"); return book.spread; } };',
      { id: "fragile" },
    ),
    "day.yaml": `{ id: day, data_paths: [${JSON.stringify(files[0])}], target_s: [1], sample: 1s, features: [{ id: fragile }, { id: spread }] }`,
  });
  const { exitCode, stderr } = await touchstone(["run", "day.yaml", "--format", "csv", "--out", "out"], {
    cwd,
  });
  expect(exitCode).toBe(1);
  expect(stderr).toMatch(/fragile.*synth-2024-01-01\.mbo\.dbn\.zst at 2024-01-01T00:01:17Z.*unlucky/);
  const [name] = readdirSync(join(cwd, "out/rows"));
  const rows = readFileSync(join(cwd, "out/rows", name), "utf8")
    .trim()
    .split("\n")
    .slice(1)
    .map((row) => row.split(","));
  expect(rows.filter(([, , fragile]) => fragile !== "")).toHaveLength(77);
  expect(rows.filter(([, , , spread]) => spread !== "")).toHaveLength(120);
});
