import { readFileSync } from "node:fs";
import { globSync } from "tinyglobby";
import { installedPath } from "../../engine/installation.js";

const FENCED = /^ *```(\w*)\n(.*?)^ *```$/gms;

export const PAGES = globSync(["*.md", "docs/*.md"], { cwd: installedPath() }).map((path) => {
  const text = readFileSync(installedPath(path), "utf8").replaceAll("\r\n", "\n");
  return { path, text, prose: text.replace(FENCED, "") };
});

/** The manual's fenced blocks in one language, each with its place as `page:line`. */
export function blocks(language: string) {
  return PAGES.flatMap(({ path, text }) =>
    [...text.matchAll(FENCED)]
      .filter((match) => match[1] === language)
      .map((match) => ({
        place: `${path}:${text.slice(0, match.index).split("\n").length}`,
        code: match[2],
      })),
  );
}

export const isFeature = ({ code }: { code: string }) => code.includes("export default defineFeature");
