import { readdirSync, readFileSync } from "node:fs";
import { installedPath } from "../../engine/installation.js";
import { identifiersIn } from "./api-reference.js";

const MAX_EXAMPLES = 4;

function builtInSources(): string[] {
  const names = readdirSync(installedPath("features")).filter((name) => name.endsWith(".ts"));
  return names.sort().map((name) => readFileSync(installedPath("features", name), "utf8"));
}

/**
 * The built-in features that together show the most of the API for their length. A workspace's own
 * features are never examples, because a promotion would then change the prompt's cached prefix.
 */
export function chooseExamples(vocabulary: ReadonlySet<string>, maxChars: number): string[] {
  const sources = builtInSources();
  const unseen = new Set(vocabulary);
  const chosen: string[] = [];
  const worth = (source: string): number =>
    [...identifiersIn(source)].filter((name) => unseen.has(name)).length / source.length;

  for (let room = maxChars; chosen.length < MAX_EXAMPLES;) {
    const fitting = sources.filter((source) => source.length <= room && worth(source) > 0);
    const best = fitting.sort((a, b) => worth(b) - worth(a)).at(0);
    if (best === undefined) break;
    chosen.push(best);
    room -= best.length;
    for (const name of identifiersIn(best)) unseen.delete(name);
  }
  return chosen;
}
