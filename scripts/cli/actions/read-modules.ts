import { readCandidate } from "../../../sandbox/read-candidate.js";
import { warn } from "../terminal/output.js";

export async function readModules(files: readonly string[]): Promise<string[]> {
  const sources: string[] = [];
  for (const file of files) {
    const source = await readCandidate(file);
    if (source.includes("\ufffd"))
      warn(`${file} has bytes that are not UTF-8, which were read as \ufffd. Save it as UTF-8 to keep them.`);
    sources.push(source);
  }
  return sources;
}
