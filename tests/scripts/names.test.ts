import { readFileSync } from "node:fs";
import { globSync } from "tinyglobby";
import { expect, it } from "vitest";
import { installedPath } from "../../engine/installation.js";

const EXPORT = /^export (?:abstract |async )?(?:const|function\*?|class|interface|type) (\w+)/gm;

it("gives every exported name one meaning", () => {
  const places = new Map<string, Set<string>>();
  for (const file of globSync("{engine,sandbox,analysis,agent,review,scripts}/**/*.{ts,tsx}", {
    cwd: installedPath(),
  })) {
    for (const [, name] of readFileSync(installedPath(file), "utf8").matchAll(EXPORT)) {
      places.set(name, (places.get(name) ?? new Set()).add(file));
    }
  }
  expect(places.size).toBeGreaterThan(1000);
  expect([...places].filter(([, files]) => files.size > 1)).toEqual([]);
});
