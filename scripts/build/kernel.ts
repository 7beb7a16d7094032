import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { MAX_PAGES } from "../../engine/replay/book/kernel.js";
import type { BuildStep } from "./step.js";

/** The compiler adds `.ts` to an import that already ends in `.js`. */
function readSource(name: string, folder: string): string | null {
  const path = join(folder, name.replace(/\.js\.ts$/, ".ts"));
  return existsSync(path) ? readFileSync(path, "utf8") : null;
}

/** The book and the replay loop, as WebAssembly. */
export const kernel: BuildStep = {
  name: "kernel",
  inputs: [
    "engine/replay/kernel/**/*.ts",
    "engine/replay/{book,guest}/*layout.ts",
    "engine/data/records/record.ts",
  ],
  async run() {
    const { main } = await import("assemblyscript/asc");
    const flags =
      "engine/replay/kernel/index.ts --outFile dist/kernel.wasm -O3 --noAssert --runtime stub --use abort= " +
      `--enable threads --importMemory --sharedMemory --noExportMemory --initialMemory 1 --maximumMemory ${MAX_PAGES}`;
    const { error } = await main(flags.split(" "), { readFile: readSource, stderr: process.stderr });
    if (error) throw error;
  },
};
