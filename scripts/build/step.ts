import { createHash } from "node:crypto";
import { existsSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { globSync } from "tinyglobby";

export interface BuildStep {
  readonly name: string;
  /** Globs, from the package root. The step is skipped while these files are unchanged. */
  readonly inputs: readonly string[];
  run(files: string[]): Promise<void> | void;
}

export async function runIfStale(step: BuildStep): Promise<void> {
  const files = globSync(step.inputs).sort();
  const hash = createHash("sha256").update(step.run.toString());
  for (const file of files) hash.update(file).update(readFileSync(file));
  const digest = hash.digest("hex");

  const stamp = `dist/.build/${step.name}.sha256`;
  if (existsSync(stamp) && readFileSync(stamp, "utf8") === digest) return;
  rmSync(stamp, { force: true });
  await step.run(files);
  writeFileSync(stamp, digest);
}
