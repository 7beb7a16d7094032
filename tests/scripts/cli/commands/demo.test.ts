import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, it } from "vitest";
import { touchstone } from "../../../support/cli.js";
import { scratchFolder } from "../../../support/folders.js";

it(
  "recovers each planted signal in a new workspace, and leaves an earlier demo alone",
  { timeout: 600_000 },
  async () => {
    const cwd = scratchFolder({ "touchstone-demo/notes.txt": "mine" });
    const { exitCode, stdout, stderr } = await touchstone(["demo", "--json"], { cwd });
    expect(exitCode, stderr).toBe(0);

    const { proposer, promoted, stopped_because, lift } = JSON.parse(stdout);
    expect([proposer, stopped_because]).toEqual(["search", "exhausted"]);
    for (const planted of [/adds/, /cancels/, /front/]) expect(promoted.join()).toMatch(planted);
    expect(lift.low).toBeGreaterThan(0);
    expect(readFileSync(join(cwd, "touchstone-demo-2/features", `${promoted[0]}.ts`), "utf8")).toContain(
      "defineFeature",
    );
    expect(readdirSync(join(cwd, "touchstone-demo"))).toEqual(["notes.txt"]);
    for (const words of ["synthetic", "cd touchstone-demo-2", "touchstone review"])
      expect(stderr).toContain(words);
  },
);
