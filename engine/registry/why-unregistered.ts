import { readFileSync } from "node:fs";
import { basename, join } from "node:path";
import { globSync } from "tinyglobby";
import { decodeText } from "../text/decode-text.js";
import { nearestWord } from "../text/nearest-word.js";
import type { Workspace } from "../workspace.js";
import type { RegistryEntry } from "./feature-files.js";

/** Where the feature of this id is, if not in the registry, and how to get it there. */
export function whyUnregistered(id: string, workspace: Workspace, entries: readonly RegistryEntry[]): string {
  const filesIn = (cwd: string): string[] =>
    globSync("*.ts", { cwd })
      .sort()
      .map((name) => join(cwd, name));
  const isNamed = (path: string): boolean => basename(path, ".ts") === basename(id, ".ts");

  if (filesIn(join(workspace.features, "retired")).some(isNamed))
    return `It is retired: \`touchstone restore ${basename(id, ".ts")}\` brings it back.`;

  const staged = filesIn(workspace.staging).find((path) => declares(path, id) || isNamed(path));
  if (staged) {
    const trial = /^trial_(\d+)\.ts$/.exec(basename(staged))?.[1];
    return trial
      ? `It is the candidate of trial ${trial}, which is not promoted: see \`touchstone trial ${trial}\`.`
      : `It is still in staging, as ${staged}. Promote that file with \`touchstone assess FILE --promote\`.`;
  }

  const ids = entries.map(({ module }) => module.id);
  const meant = entries.find(({ path }) => isNamed(path))?.module.id ?? nearestWord(id, ids);
  return `${meant ? `Did you mean ${meant}? ` : ""}\`touchstone features\` lists them.`;
}

/** By its text alone: this is only a hint, and not worth running a module for. */
function declares(path: string, id: string): boolean {
  try {
    const ids = decodeText(readFileSync(path)).matchAll(/\bid["']?\s*:\s*["'`]([^"'`]+)/g);
    return ids.next().value?.[1] === id;
  } catch {
    return false;
  }
}
