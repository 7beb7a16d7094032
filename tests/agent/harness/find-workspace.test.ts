import { chmodSync, cpSync, existsSync, readdirSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { afterEach, describe, expect, it, vi } from "vitest";
import { BacktestHarness } from "../../../agent/harness/backtest-harness.js";
import { findWorkspace } from "../../../agent/harness/find-workspace.js";
import { installedPath } from "../../../engine/installation.js";
import { touchstone } from "../../support/cli.js";
import { scratchFolder } from "../../support/folders.js";

const start = process.cwd();
afterEach(() => process.chdir(start));

describe("finding the workspace", () => {
  const root = scratchFolder({
    "used/.touchstone/ledger.sqlite": "",
    "used/experiments/e.yaml": "{ id: e, data_paths: data, target_s: 1 }",
    "used/experiments/.touchstone/cache/stray": "",
    "used/notebooks/a.ipynb": "",
    "used/inner/features/a.ts": "",
    "used/inner/e.yaml": "",
    "other/.touchstone/ledger.sqlite": "",
    "new/experiments/e.yaml": "",
    "new/staging/a.ts": "",
    "plain/experiments/e.yaml": "",
    "elsewhere/notes.txt": "",
    "public/.touchstone/ledger.sqlite": "",
    "public/mine/e.yaml": "",
  });
  symlinkSync(join(root, "used/experiments/e.yaml"), join(root, "plain/link.yaml"));
  chmodSync(join(root, "public"), 0o1777);

  it.each([
    ["used", "experiments/e.yaml", "used"],
    ["used/experiments", "e.yaml", "used"],
    ["used/notebooks", undefined, "used"],
    ["used/notebooks", "../../plain/experiments/e.yaml", "used"],
    ["used/inner", "e.yaml", "used/inner"],
    ["elsewhere", "../used/experiments/e.yaml", "used"],
    ["elsewhere", "../new/experiments/e.yaml", "new"],
    ["elsewhere", "../plain/link.yaml", "used"],
    ["elsewhere", "../plain/experiments/e.yaml", "elsewhere"],
    ["elsewhere", "../used/no/such.yaml", "elsewhere"],
    ["new", "../used/experiments/e.yaml", "used"],
    ["other", "../new/experiments/e.yaml", "other"],
    ["public/mine", "e.yaml", "public/mine"],
  ])("from %s with %s gives %s, and says so if that is another folder", (from, experiment, expected) => {
    process.chdir(join(root, from));
    const { workspace, notice, warning } = findWorkspace(experiment);
    expect([workspace.root, warning]).toEqual([join(root, expected), undefined]);
    expect(notice?.includes(workspace.root)).toBe(from === expected ? undefined : true);
  });

  it("keeps the current folder's ledger, with a warning if the experiment has another", () => {
    process.chdir(join(root, "other"));
    const { workspace, warning } = findWorkspace("../used/experiments/e.yaml");
    expect([workspace.root, warning]).toEqual([
      join(root, "other"),
      expect.stringContaining(join(root, "used")),
    ]);
  });

  it("works the same from a notebook", async () => {
    process.chdir(join(root, "used/notebooks"));
    const emitWarning = vi.spyOn(process, "emitWarning").mockReturnValue();
    expect((await BacktestHarness.fromYaml("../experiments/e.yaml")).workspace.root).toBe(join(root, "used"));
    expect(emitWarning).toHaveBeenCalledWith(expect.stringContaining("Using the workspace"));
  });
});

it("counts an opening of the test split in the experiment's ledger, from any folder", async () => {
  const [root, cwd] = [scratchFolder(), scratchFolder()];
  // Its test split has been opened once.
  cpSync(installedPath("tests/fixtures/releases/0.1.0"), root, { recursive: true });
  const { stdout, stderr } = await touchstone(["holdout", join(root, "experiments/planted.yaml"), "--json"], {
    cwd,
  });
  expect(stderr).toContain(`Using the workspace ${root}, which holds the experiment.`);
  expect(JSON.parse(stdout).openings).toBe(2);
  expect(readdirSync(cwd)).toEqual([]);

  const named = await touchstone(["runs", "--json", "--workspace", cwd], { cwd: root });
  expect([JSON.parse(named.stdout), existsSync(join(cwd, ".touchstone"))]).toEqual([[], false]);
});
