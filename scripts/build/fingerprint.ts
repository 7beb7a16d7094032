import { createHash } from "node:crypto";
import { readFileSync, writeFileSync } from "node:fs";
import type { BuildStep } from "./step.js";

const LOCK_FILE = "package-lock.json";

/** Only what differs between builds: each npm writes the lock file in its own way, and git may change line ends. */
function contentOf(file: string): string {
  const text = readFileSync(file, "utf8").replaceAll("\r\n", "\n");
  if (file !== LOCK_FILE) return text;
  const { packages } = JSON.parse(text) as { packages: Record<string, { version?: string }> };
  return JSON.stringify(Object.entries(packages).map(([path, { version }]) => [path, version]));
}

/** What `buildHash` gives. */
export const hashBuild: BuildStep = {
  name: "fingerprint",
  inputs: ["{engine,features,sandbox,analysis,agent,review,scripts}/**/*.{ts,js}", "!review/page", LOCK_FILE],
  run(files) {
    const hash = createHash("sha256");
    for (const file of files) hash.update(`${file}\0${contentOf(file)}\0`);
    writeFileSync("dist/engine.sha256", hash.digest("hex"));
  },
};
