import { execFileSync, spawnSync } from "node:child_process";
import { rmSync } from "node:fs";
import { createRequire } from "node:module";
import { catalog } from "./catalog.js";
import { hashBuild } from "./fingerprint.js";
import { guest } from "./guest.js";
import { kernel } from "./kernel.js";
import { modules, SOURCES } from "./modules.js";
import { page } from "./page.js";
import { runIfStale, type BuildStep } from "./step.js";

function emitDeclarations(entries: string[], outDir: string, types: string): void {
  rmSync(outDir, { recursive: true, force: true });
  const tsc = createRequire(import.meta.url).resolve("typescript/bin/tsc");
  const flags = "--ignoreConfig --declaration --emitDeclarationOnly --noCheck --strict --rootDir .";
  const target = `--module nodenext --target es2023 --lib es2023 ${types}`.trim();
  const args = [tsc, ...`${flags} ${target}`.split(" "), "--outDir", outDir, ...entries];
  execFileSync(process.execPath, args, { stdio: "inherit" });
}

/** What the gatekeeper checks candidates against and the prompt shows to models. */
const featureTypes: BuildStep = {
  name: "feature-types",
  inputs: ["engine/feature/**/*.ts"],
  run: () => emitDeclarations(["engine/feature/index.ts"], "dist/feature-types", ""),
};

const libraryTypes: BuildStep = {
  name: "library-types",
  inputs: SOURCES,
  run: () => emitDeclarations(["index.ts"], "dist/types", "--types node"),
};

await runIfStale(modules);
// The catalog needs an isolate. Add-ons depend on the Node in use, so they are looked at every time.
const repair = spawnSync(process.execPath, ["dist/scripts/repair.js", "--quiet"], { stdio: "inherit" });
if (repair.status !== 0) process.exit(1);

const steps = [hashBuild, kernel, guest, catalog, featureTypes, page];
if (process.argv.includes("--types")) steps.push(libraryTypes);
for (const step of steps) await runIfStale(step);
