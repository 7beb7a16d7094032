import { mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { afterEach, expect, it } from "vitest";
import { writeMarket } from "../../../engine/synth/write-market.js";
import { hashBuild } from "../../../scripts/build/fingerprint.js";
import { runIfStale } from "../../../scripts/build/step.js";
import { scratchFolder } from "../../support/folders.js";
import { copyOfInstallation } from "../../support/installation.js";

const start = process.cwd();
afterEach(() => process.chdir(start));

const lockFile = (entry: object) => JSON.stringify({ packages: { "node_modules/maths": entry } });

async function hashWith(changes: Record<string, string>) {
  const files = {
    "engine/a.ts": "1;\n",
    "analysis/b.ts": "2;\n",
    "package-lock.json": lockFile({ version: "1" }),
  };
  process.chdir(scratchFolder({ ...files, ...changes }));
  mkdirSync("dist/.build", { recursive: true });
  await runIfStale(hashBuild);
  return readFileSync("dist/engine.sha256", "utf8");
}

it("changes with the engine, the analysis, the build's own scripts and a library's version", async () => {
  const hashes = [
    await hashWith({}),
    await hashWith({ "engine/a.ts": "3;\n" }),
    await hashWith({ "analysis/b.ts": "3;\n" }),
    await hashWith({ "scripts/build/kernel.ts": "3;\n" }),
    await hashWith({ "package-lock.json": lockFile({ version: "2" }) }),
  ];
  expect(new Set(hashes).size).toBe(hashes.length);
});

it("is the same for a checkout with other line ends, installed by another npm", async () => {
  const same = { "engine/a.ts": "1;\r\n", "package-lock.json": lockFile({ version: "1", peer: true }) };
  expect(await hashWith(same)).toBe(await hashWith({}));
});

it("makes `run` replay the files that another build of the same version has finished", async () => {
  const { root, touchstone } = copyOfInstallation();
  const cwd = scratchFolder({ "e.yaml": "{ id: e, data_paths: data, target_s: 1, features: [spread] }" });
  await writeMarket({ directory: join(cwd, "data"), days: 1, durationS: 30 });
  const skipped = async () => JSON.parse((await touchstone(["run", "e.yaml", "--json"], cwd)).stdout).skipped;

  expect([await skipped(), await skipped()]).toEqual([0, 1]);
  writeFileSync(join(root, "dist/engine.sha256"), "another build");
  expect(await skipped()).toBe(0);
});
