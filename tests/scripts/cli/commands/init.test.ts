import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { execa } from "execa";
import { expect, it } from "vitest";
import { loadExperiment } from "../../../../engine/experiment/load-experiment.js";
import { installedPath } from "../../../../engine/installation.js";
import { touchstone } from "../../../support/cli.js";
import { scratchFolder } from "../../../support/folders.js";

it("makes a workspace whose starter files work, and whose types catch a mistake", async () => {
  const root = join(scratchFolder(), "new");
  expect((await touchstone(["init", root])).exitCode).toBe(0);
  expect((await loadExperiment(join(root, "experiments/starter.yaml"))).data_paths).toEqual([
    join(root, "data"),
  ]);
  expect((await touchstone(["assess", "staging/my_feature.ts"], { cwd: root })).exitCode).toBe(0);

  const source = readFileSync(join(root, "staging/my_feature.ts"), "utf8");
  writeFileSync(join(root, "features/typo.ts"), source.replace("bidDepth", "bidDepht"));
  const tsc = installedPath("node_modules/typescript/bin/tsc");
  const { stdout } = await execa(process.execPath, [tsc], { cwd: root, reject: false });
  expect(stdout).toMatch(/^features\/typo.ts.*Did you mean 'bidDepth'\?$/);
});

it("leaves the user's files as they are", async () => {
  const cwd = scratchFolder({ "tsconfig.json": "{}", "experiments/starter.yaml": "mine" });
  const { stdout } = await touchstone(["init", "--json"], { cwd });
  expect(JSON.parse(stdout).kept).toEqual(["experiments/starter.yaml", "tsconfig.json"]);
  expect(readFileSync(join(cwd, "experiments/starter.yaml"), "utf8")).toBe("mine");
});

it("sets up the current folder, even inside another workspace", async () => {
  const cwd = join(scratchFolder({ ".touchstone/ledger.sqlite": "", "inner/notes.txt": "" }), "inner");
  expect(JSON.parse((await touchstone(["init", "--json"], { cwd })).stdout).workspace).toBe(cwd);
});
