import { existsSync } from "node:fs";
import { posix } from "node:path";
import { expect, it } from "vitest";
import { installedPath } from "../../engine/installation.js";
import { PAGES } from "./manual.js";

/** As GitHub names them. */
function anchorsOf(path: string) {
  const headings = PAGES.find((page) => page.path === path)?.prose.match(/(?<=^#+ ).*/gm) ?? [];
  return headings.map((heading) =>
    heading
      .toLowerCase()
      .replace(/[^\p{L}\p{N} _-]/gu, "")
      .replaceAll(" ", "-"),
  );
}

const links = PAGES.flatMap(({ path: page, prose }) =>
  [...prose.matchAll(/\]\((?!https?:)([^)#]*)(?:#([^)]*))?\)/g)].map(([, file, anchor]) => ({
    page,
    target: file ? posix.join(posix.dirname(page), file) : page,
    anchor,
  })),
);

it("links only to files and headings that exist", () => {
  const broken = links.filter(
    ({ target, anchor }) =>
      !existsSync(installedPath(target)) || (anchor && !anchorsOf(target).includes(anchor)),
  );
  expect(broken).toEqual([]);
});

it("lists every page in the README", () => {
  const listed = links.filter(({ page }) => page === "README.md").map(({ target }) => target);
  expect(PAGES.map(({ path }) => path).filter((path) => !listed.includes(path))).toEqual(["README.md"]);
});

it("names only source files and folders that exist", () => {
  const named = PAGES.flatMap(
    ({ prose }) =>
      prose.match(/(?<=`)(engine|sandbox|analysis|agent|review|scripts|tests|\.ci)\/[\w./-]*(?=`)/g) ?? [],
  );
  expect(named).toContain("agent/loop/research.ts");
  expect(named.filter((path) => !existsSync(installedPath(path)))).toEqual([]);
});
