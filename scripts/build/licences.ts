import { readdirSync, readFileSync } from "node:fs";
import type { RolldownOutput } from "rolldown";

export function moduleIdsOf(output: RolldownOutput["output"]): string[] {
  return output.flatMap((file) => (file.type === "chunk" ? file.moduleIds : []));
}

/** The licence of each package that a bundled module comes from. A text that many share is given once. */
export function licencesOf(moduleIds: readonly string[]): string {
  const folders = moduleIds.flatMap(
    (id) => /^.*node_modules\/(@[^/]+\/)?[^/]+/.exec(id.replaceAll("\\", "/"))?.[0] ?? [],
  );
  const packages = new Map<string, string[]>();
  for (const folder of [...new Set(folders)].sort()) {
    const files = readdirSync(folder).filter((file) => /^(licen[cs]e|notice)/i.test(file));
    if (files.length === 0) throw new Error(`${folder} has no licence file, so it cannot be bundled.`);
    const text = files.map((file) => readFileSync(`${folder}/${file}`, "utf8").trim()).join("\n\n");
    packages.set(text, [...(packages.get(text) ?? []), folder.replace(/^.*node_modules\//, "")]);
  }
  return [...packages].map(([text, names]) => `${names.join(", ")}\n\n${text}\n`).join("\n\n");
}
