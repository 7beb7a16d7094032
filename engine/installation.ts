import { existsSync, readFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { fileURLToPath } from "node:url";

// This file runs from `dist/chunks/` when installed and from `engine/` under the test runner.
const parent = dirname(dirname(fileURLToPath(import.meta.url)));
const root = existsSync(join(parent, "package.json")) ? parent : dirname(parent);

/** The absolute path of a file that ships with Touchstone. */
export function installedPath(...parts: string[]): string {
  return join(root, ...parts);
}

export const VERSION = (
  JSON.parse(readFileSync(installedPath("package.json"), "utf8")) as { version: string }
).version;

let hash: string | undefined;

/**
 * Changes with any line of the source and any locked library's version, so that nothing computed by one build is
 * taken for another's.
 */
export function buildHash(): string {
  return (hash ??= readFileSync(installedPath("dist", "engine.sha256"), "utf8"));
}
