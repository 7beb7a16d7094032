import { execa } from "execa";
import { describe, expect, it } from "vitest";
import { installedPath } from "../../engine/installation.js";
import { scratchFolder } from "../support/folders.js";

const paths = { touchstone: ["./index.ts"], "touchstone/feature": ["./engine/feature/index.ts"] };
const BASE = {
  "tsconfig.json": JSON.stringify({ compilerOptions: { module: "nodenext", paths } }),
  "index.ts": "",
  "engine/feature/index.ts": "",
};

/** The rules that these files break, each as "rule: from → to". */
async function check(files: Record<string, string>) {
  const config = installedPath(".dependency-cruiser.js");
  const { stdout } = await execa(
    installedPath("node_modules/.bin/depcruise"),
    ["-c", config, "-T", "json", "."],
    {
      cwd: scratchFolder({ ...BASE, ...files }),
    },
  );
  const { violations } = JSON.parse(stdout).summary;
  return violations.map(({ rule, from, to }) => `${rule.name}: ${from} → ${to}`).sort();
}

describe("the layer check", () => {
  it("allows imports down the layers", async () => {
    const files = {
      "agent/loop/a.ts": 'import "../../sandbox/b.js"; import "../ledger/e.js"; import "node:fs";',
      "agent/ledger/e.ts": "",
      "sandbox/b.ts": 'import "../engine/c.js";',
      "engine/c.ts": '// import "../agent/loop/a.js";\nimport "fs";',
      "features/d.ts": 'import { defineFeature } from "touchstone/feature";',
    };
    expect(await check(files)).toEqual([]);
  });

  it("refuses imports upwards and sideways, of types too, at any depth", async () => {
    const files = {
      "agent/loop/x.ts": "",
      "analysis/run/x.ts": 'import "touchstone";',
      "engine/a.ts": 'import type { X } from "../agent/loop/x.js";',
      "engine/data/records/a.ts": 'import "../table/x.js";',
      "engine/data/table/x.ts": "",
      "sandbox/a.ts": 'export * from "../analysis/run/x.js";',
      "agent/ledger/a.ts": 'await import("../loop/x.js");',
      "features/a.ts": 'import "../engine/a.js";',
    };
    expect(await check(files)).toEqual([
      "features-import-only-the-api: features/a.ts → engine/a.ts",
      "folder-order: agent/ledger/a.ts → agent/loop/x.ts",
      "folder-order: analysis/run/x.ts → index.ts",
      "folder-order: engine/a.ts → agent/loop/x.ts",
      "folder-order: engine/data/records/a.ts → engine/data/table/x.ts",
      "folder-order: sandbox/a.ts → analysis/run/x.ts",
    ]);
  });

  it("refuses a circle of files, and new folders that could hide a circle", async () => {
    const files = {
      "engine/a.ts": 'import "./b.js";',
      "engine/b.ts": 'import type { A } from "./a.js";',
      "engine/time/up/a.ts": 'import "../down/b.js";',
      "engine/time/down/b.ts": "",
    };
    expect(await check(files)).toEqual([
      "folder-missing-from-order: engine/time/up/a.ts → engine/time/down/b.ts",
      "no-circular: engine/a.ts → engine/b.ts",
    ]);
  });
});
