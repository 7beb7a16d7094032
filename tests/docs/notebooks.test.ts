import { readFileSync } from "node:fs";
import { expect, it } from "vitest";
import { installedPath } from "../../engine/installation.js";

it.each(["walkthrough", "forecast"])(
  "stores %s.ipynb with its outputs, and with no machine's paths",
  (name) => {
    const text = readFileSync(installedPath("experiments", `${name}.ipynb`), "utf8");
    const cells: { cell_type: string; execution_count: number; outputs: object[] }[] = JSON.parse(text).cells;
    const code = cells.filter(({ cell_type }) => cell_type === "code");
    expect(
      code.map(({ execution_count }) => execution_count),
      "Run: npm run notebook -- --save",
    ).toEqual(code.map((_, at) => at + 1));
    expect(code.at(-1)?.outputs).not.toEqual([]);
    expect(text).not.toMatch(/(?<![\w.])\/(home|Users|root|tmp|work|var|opt)\//);
  },
);
