import { cpSync, readdirSync } from "node:fs";
import { installedPath } from "../../engine/installation.js";
import { workspaceAt } from "../../engine/workspace.js";
import { scratchFolder } from "../support/folders.js";

const FIXTURES = installedPath("tests/fixtures/releases");
const listed = (pattern: RegExp) => readdirSync(FIXTURES).filter((name) => pattern.test(name));

/** Each has a workspace that it made. */
export const RELEASES = listed(/^\d+\.\d+\.\d+$/);
/** The names of the first release, and those that each later one added. */
export const SURFACES = listed(/^surface.*\.txt$/).map((name) => `${FIXTURES}/${name}`);

export function copyOfRelease(release: string) {
  const root = scratchFolder();
  cpSync(`${FIXTURES}/${release}`, root, { recursive: true });
  return workspaceAt(root);
}
