import { cpSync, mkdirSync, readdirSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { execa } from "execa";
import { installedPath } from "../../engine/installation.js";
import { scratchFolder } from "./folders.js";

/** A copy of the built package that a test may damage. It borrows every library but those `without`. */
export function copyOfInstallation(without: readonly string[] = []) {
  const root = scratchFolder();
  for (const name of ["package.json", "dist", "features"])
    cpSync(installedPath(name), join(root, name), { recursive: true });
  mkdirSync(join(root, "node_modules"));
  for (const name of readdirSync(installedPath("node_modules")).filter((each) => !without.includes(each)))
    symlinkSync(installedPath("node_modules", name), join(root, "node_modules", name));

  const command = join(root, "dist/scripts/touchstone.js");
  // The test runner's NODE_PATH could lead to the libraries that were left out.
  const touchstone = (args: string[], cwd: string) =>
    execa(process.execPath, [command, ...args], { cwd, env: { NODE_PATH: undefined }, reject: false });
  return { root, touchstone };
}
