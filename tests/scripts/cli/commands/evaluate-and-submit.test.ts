import { existsSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, it } from "vitest";
import { broken, lab, noise, planted } from "../../../agent/lab.js";
import { touchstone } from "../../../support/cli.js";

it("evaluates a person's files together for free, and then submits them", async () => {
  const { path, workspace, read } = lab();
  // The mock market never has this price this late, so only the replay finds the fault.
  const throws = noise(2).replace(
    "if (",
    'if (event.price > 4900 && event.price < 5100 && event.time > 3000) throw new Error("Late.");\nif (',
  );
  const files = { "good.ts": planted(), "noise.ts": noise(1), "broken.ts": broken, "throws.ts": throws };
  for (const [name, source] of Object.entries(files)) writeFileSync(join(workspace.root, name), source);
  const command = (...args: string[]) =>
    touchstone([...args, "--json", "--workers", "1"], { cwd: workspace.root });

  const evaluated = await command("evaluate", path, ...Object.keys(files));
  expect(evaluated.exitCode, evaluated.stderr).toBe(1);
  expect(JSON.parse(evaluated.stdout).candidates).toMatchObject([
    { file: "good.ts", accepted: true, findings: [], ic: expect.closeTo(0.5, 0.9), outcome: "promising" },
    { file: "noise.ts", accepted: true, outcome: "weak" },
    { file: "broken.ts", accepted: false, findings: [{ stage: "static" }], ic: null, t: null },
    { file: "throws.ts", accepted: false, findings: [{ stage: "replay", rule: "threw" }] },
  ]);
  expect(read((ledger) => [ledger.runs.list(), ledger.data.sealed().length])).toEqual([[], 1]);

  const submitted = await command("submit", path, "good.ts", "noise.ts");
  expect(submitted.exitCode, submitted.stderr).toBe(0);
  expect(JSON.parse(submitted.stdout)).toMatchObject({
    trials: 2,
    promoted: ["one_lots"],
    error_budget: { tests: 1 },
  });
  expect(submitted.stderr).toMatch(/can confirm a partial IC of 0\.1\d\d[^]*noise\.ts: Its partial IC/);
  expect(existsSync(join(workspace.features, "one_lots.ts"))).toBe(true);
});
