import { existsSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, it } from "vitest";
import { loadModule } from "../../../engine/registry/load-module.js";
import { sha256 } from "../../../engine/storage/local/hash.js";
import { workspaceAt } from "../../../engine/workspace.js";
import { openRegistry } from "../../../sandbox/open-registry.js";
import { promote, restoreFile, retireFile, withdraw } from "../../../agent/promotion/registry-files.js";
import { touchstone } from "../../support/cli.js";
import { scratchFolder } from "../../support/folders.js";
import { scratchPool } from "../../support/pool.js";
import { moduleWith, SPREAD } from "../../sandbox/modules.js";

const executor = scratchPool();
const SOURCE = moduleWith(`// Größe\n${SPREAD}`);
const MID = "return { value: (book) => book.mid };";

async function setUp(files: Record<string, string> = {}) {
  const workspace = workspaceAt(scratchFolder(files));
  const open = () => openRegistry(workspace, executor);
  const registry = await open();
  const promoted = async (source: string) => promote(workspace, registry, await loadModule(source, executor));
  return { workspace, open, registry, promoted };
}

describe("promotion", () => {
  it("writes exactly the source and nothing else, however often it is asked", async () => {
    const { workspace, open, promoted } = await setUp();
    const path = await promoted(SOURCE);
    expect(await promoted(SOURCE)).toBe(path);
    expect(readFileSync(path, "utf8")).toBe(SOURCE);
    expect(readdirSync(workspace.features)).toEqual(["candidate.ts"]);
    expect((await open()).get("candidate")?.sourceHash).toBe(sha256(SOURCE));
  });

  it("lets one of two rivals for an id win, whole", async () => {
    const { workspace, registry } = await setUp();
    const rivals = await Promise.all([SOURCE, moduleWith(MID)].map((source) => loadModule(source, executor)));
    const results = await Promise.allSettled(rivals.map((module) => promote(workspace, registry, module)));
    const winners = rivals.filter((_, index) => results[index].status === "fulfilled");
    expect(winners.map(({ source }) => source)).toEqual([
      readFileSync(join(workspace.features, "candidate.ts"), "utf8"),
    ]);
  });

  it("overwrites no file, even one that is not a feature", async () => {
    const { workspace, promoted } = await setUp({ "features/candidate.ts": "work in progress" });
    await expect(promoted(SOURCE)).rejects.toThrow(/holds something else/);
    expect(readFileSync(join(workspace.features, "candidate.ts"), "utf8")).toBe("work in progress");
  });

  it("refuses a built-in feature's id, and one that is a path", async () => {
    const { workspace, registry, promoted } = await setUp();
    await expect(promoted(moduleWith(MID, { id: "spread" }))).rejects.toThrow(/built-in/);
    const forged = { ...(await loadModule(SOURCE, executor)), id: "../outside" };
    await expect(promote(workspace, registry, forged)).rejects.toThrow(/not a feature id/);
    expect(existsSync(join(workspace.root, "outside.ts"))).toBe(false);
  });

  it("is not withdrawn once the file has been edited", async () => {
    const { workspace, promoted } = await setUp();
    const path = await promoted(SOURCE);
    writeFileSync(path, `${SOURCE}// A note.`);
    await expect(withdraw(workspace, "candidate", sha256(SOURCE))).rejects.toThrow(/edited/);
    expect(existsSync(path)).toBe(true);
  });
});

describe("a file put in features/ by hand", () => {
  it("is assessed before its first use, and again after an edit", async () => {
    const { workspace, open, registry } = await setUp({ "features/mine.ts": SOURCE });
    expect(registry.get("candidate")).toBeDefined();
    writeFileSync(
      join(workspace.features, "mine.ts"),
      SOURCE.replace("book.spread", "book.mid / book.bidSize(3)"),
    );
    const edited = await open();
    expect(edited.get("candidate")).toBeUndefined();
    expect(edited.problems[0].reasons[0]).toContain("[infinite]");
  });
});

describe("retirement", () => {
  it("keeps the file and the id, and can be taken back", async () => {
    const { workspace, open, promoted } = await setUp();
    const path = await promoted(SOURCE);
    await retireFile(workspace, await open(), "candidate");
    expect((await open()).get("candidate")).toBeUndefined();
    await expect(promoted(moduleWith(MID))).rejects.toThrow(/retired/);
    await restoreFile(workspace, "candidate");
    expect(readFileSync(path, "utf8")).toBe(SOURCE);
  });

  it("hides a built-in feature in one workspace, and leaves no copy once it is restored", async () => {
    const { workspace, open, registry } = await setUp();
    await retireFile(workspace, registry, "stale_fills");
    expect((await open()).get("stale_fills")).toBeUndefined();
    await restoreFile(workspace, "stale_fills");
    expect((await open()).list().find(({ module }) => module.id === "stale_fills")?.origin).toBe("built-in");
  });

  it("is refused while another feature builds on the one to go", async () => {
    const { workspace, open, promoted } = await setUp();
    await promoted(moduleWith("return inputs.stale;", { fields: 'uses: { stale: "stale_fills" },' }));
    await expect(retireFile(workspace, await open(), "stale_fills")).rejects.toThrow(/used by candidate/);
  });
});

describe("the command line", () => {
  it("promotes a module saved as UTF-16, lists it, and can undo that", async () => {
    const saved = Buffer.from(`\ufeff${SOURCE.replaceAll("\n", "\r\n")}`, "utf16le");
    const cwd = scratchFolder({ "mine.ts": saved });
    const assessed = await touchstone(["assess", "mine.ts", "--promote", "--json"], { cwd });
    expect(JSON.parse(assessed.stdout)).toMatchObject({
      accepted: true,
      findings: [],
      source_hash: sha256(SOURCE),
    });
    const listed: unknown = JSON.parse((await touchstone(["features", "--json"], { cwd })).stdout);
    expect(listed).toContainEqual(
      expect.objectContaining({ id: "candidate", hypothesis: "It leads the mid.", params: {} }),
    );
    expect((await touchstone(["undo"], { cwd })).exitCode).toBe(0);
    expect(readdirSync(join(cwd, "features"))).toEqual([]);
  });

  it("keeps the only copy of a feature whose promotion is undone, beside the author's later edit", async () => {
    const cwd = scratchFolder({ "staging/candidate.ts": SOURCE });
    const staged = (name: string) => join(cwd, "staging", name);
    await touchstone(["assess", "staging/candidate.ts", "--promote"], { cwd });
    writeFileSync(staged("candidate.ts"), "// The next idea.");
    expect((await touchstone(["undo"], { cwd })).exitCode).toBe(0);
    expect(readFileSync(staged("candidate.ts"), "utf8")).toBe("// The next idea.");
    expect(readFileSync(staged("candidate_2.ts"), "utf8")).toBe(SOURCE);
  });

  it("exits with 1 on a rejection, showing the line and the fix, and warns of a legacy code page", async () => {
    const cwd = scratchFolder({
      "mine.ts": Buffer.from(moduleWith(`${MID} // Größe`, { id: "spread" }), "latin1"),
    });
    const { exitCode, stdout, stderr } = await touchstone(["assess", "mine.ts", "--promote"], { cwd });
    expect(stderr).toContain("Save it as UTF-8");
    expect(exitCode).toBe(1);
    expect(stdout).toMatch(/mine\.ts:2 {2}id-taken: .*built-in[^]*Fix: /);
    expect(existsSync(join(cwd, "features"))).toBe(false);
  });

  it.each([
    ["missing.ts", /does not exist/],
    [".", /is a folder/],
    ["day.dbn", /is not text/],
  ])("exits with 2 on %s", async (file, cause) => {
    const cwd = scratchFolder({ "day.dbn": Uint8Array.of(68, 66, 78, 2, 0, 0, 0, 0) });
    const { exitCode, stderr } = await touchstone(["assess", file], { cwd });
    expect(exitCode).toBe(2);
    expect(stderr).toMatch(cause);
  });
});
