import { writeFileSync } from "node:fs";
import { build } from "rolldown";
import type { BuildStep } from "./step.js";

const ENTRY = "dist/.build/guest-entry.js";

/** Everything that runs inside the isolate, as one script. */
export const guest: BuildStep = {
  name: "guest",
  inputs: [
    "engine/{feature,replay/book,replay/guest}/**/*.ts",
    "engine/data/records/record.ts",
    "engine/time/timestamp.ts",
    "engine/errors.ts",
  ],
  async run(files) {
    // Every toolkit module is listed, so that the lockdown also freezes classes that are not public.
    const toolkit = files.filter((file) => file.startsWith("engine/feature/"));
    const lines = [
      'export * from "../../engine/replay/guest/main.ts";',
      ...toolkit.map((file, index) => `import * as part${index} from "../../${file}";`),
      `export const toolkit = [${toolkit.map((_, index) => `{ ...part${index} }`).join(", ")}];`,
    ];
    writeFileSync(ENTRY, lines.join("\n"));
    await build({
      input: ENTRY,
      platform: "neutral",
      // A field that starts as undefined and is then assigned can never be treated as a constant.
      transform: {
        typescript: { removeClassFieldsWithoutInitializer: true },
        assumptions: { setPublicClassFields: true },
      },
      tsconfig: false,
      optimization: { inlineConst: true },
      output: { file: "dist/guest.js", format: "iife", name: "guest", strict: true, comments: false },
    });
  },
};
