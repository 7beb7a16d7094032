import { readFileSync } from "node:fs";
import { expect, it } from "vitest";
import { installedPath } from "../../engine/installation.js";

it.each(["walkthrough", "forecast"])(
  "stores %s.ipynb with its outputs, and with no machine's paths",
  (name) => {
    const text = readFileSync(installedPath("experiments", `${name}.ipynb`), "utf8");
    const cells: { cell_type: string; outputs: object[] }[] = JSON.parse(text).cells;
    const afterSetup = cells.filter(({ cell_type }) => cell_type === "code").slice(1);
    expect(afterSetup.length).toBeGreaterThan(3);
    for (const { outputs } of afterSetup) expect(outputs, "Run: npm run notebook -- --save").not.toEqual([]);
    expect(text).not.toMatch(/(?<![\w.])\/(home|Users|root|tmp|work|var|opt)\//);
  },
);
