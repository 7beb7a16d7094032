import { chmodSync, rmSync, writeFileSync } from "node:fs";
import { build } from "rolldown";
import { globSync } from "tinyglobby";
import { licencesOf, moduleIdsOf } from "./licences.js";
import type { BuildStep } from "./step.js";

const LAYERS = ["engine", "sandbox", "analysis", "agent", "review", "scripts"];
export const SOURCES = [
  "index.ts",
  `{${LAYERS.join(",")}}/**/*.{ts,js}`,
  "!engine/replay/kernel",
  "!review/page",
  "!scripts/build",
];

/** What is loaded by its path, and so keeps it. */
const ENTRIES = [
  "index.ts",
  "engine/feature/index.ts",
  "engine/jobs/{local-pool,worker-main}.ts",
  "engine/registry/load-module.ts",
  `{${LAYERS.join(",")}}/**/*.task.ts`,
  "scripts/{touchstone,repair,cli/commands/*,*/main,bench/job-overhead,calibrate/lane}.ts",
];

/** Every run loads these, and as hundreds of files they took Node most of a second. */
const BUNDLED =
  /^(@stdlib\/.*|cli-progress|commander|execa|fastest-levenshtein|lru-cache|ml-matrix|p-limit|picomatch|tinyglobby|yaml|zod)$/;

function isExternal(specifier: string, importer: string | undefined, resolved: boolean): boolean {
  if (resolved || importer === undefined || importer.includes("node_modules")) return false;
  return !specifier.startsWith(".") && !BUNDLED.test(specifier);
}

/** Everything that Node runs. */
export const modules: BuildStep = {
  name: "modules",
  inputs: [...SOURCES, "package-lock.json"],
  async run() {
    for (const folder of [...LAYERS, "chunks"]) rmSync(`dist/${folder}`, { recursive: true, force: true });
    const { output } = await build({
      input: Object.fromEntries(globSync(ENTRIES).map((file) => [file.replace(/\.ts$/, ""), `./${file}`])),
      platform: "node",
      external: isExternal,
      tsconfig: false,
      output: { dir: "dist", chunkFileNames: "chunks/[name]-[hash].js", comments: false },
    });
    writeFileSync("dist/licences.txt", licencesOf(moduleIdsOf(output)));
    chmodSync("dist/scripts/touchstone.js", 0o755);
  },
};
