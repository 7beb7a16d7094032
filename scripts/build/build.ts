import { execFileSync } from "node:child_process";
import { readFileSync, rmSync, writeFileSync } from "node:fs";
import { createRequire } from "node:module";
import { sha256 } from "../../engine/storage/local/hash.js";
import { catalog } from "./catalog.js";
import { guest } from "./guest.js";
import { kernel } from "./kernel.js";
import { modules, SOURCES } from "./modules.js";
import { page } from "./page.js";
import { runIfStale, type Step } from "./step.js";

function emitDeclarations(entries: string[], outDir: string, types: string): void {
  rmSync(outDir, { recursive: true, force: true });
  const tsc = createRequire(import.meta.url).resolve("typescript/bin/tsc");
  const flags = "--ignoreConfig --declaration --emitDeclarationOnly --noCheck --strict --rootDir .";
  const target = `--module nodenext --target es2023 --lib es2023 ${types}`.trim();
  const args = [tsc, ...`${flags} ${target}`.split(" "), "--outDir", outDir, ...entries];
  execFileSync(process.execPath, args, { stdio: "inherit" });
}

const engineVersion: Step = {
  name: "engine-version",
  inputs: ["engine/**/*.ts"],
  run: (files) =>
    writeFileSync("dist/engine.sha256", sha256(Buffer.concat(files.map((file) => readFileSync(file))))),
};

/** What the gatekeeper checks candidates against and the prompt shows to models. */
const featureTypes: Step = {
  name: "feature-types",
  inputs: ["engine/feature/**/*.ts"],
  run: () => emitDeclarations(["engine/feature/index.ts"], "dist/feature-types", ""),
};

const libraryTypes: Step = {
  name: "library-types",
  inputs: SOURCES,
  run: () => emitDeclarations(["index.ts"], "dist/types", "--types node"),
};

const steps = [modules, engineVersion, kernel, guest, catalog, featureTypes, page];
if (process.argv.includes("--types")) steps.push(libraryTypes);
for (const step of steps) await runIfStale(step);
