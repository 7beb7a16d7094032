// Uses the installed package as a stranger would. It runs inside the project that installed it.
import assert from "node:assert/strict";
import { execFileSync, execSync, spawn, spawnSync } from "node:child_process";
import { once } from "node:events";
import { rmSync } from "node:fs";
import { createInterface } from "node:readline";
import { URL } from "node:url";
import { BacktestHarness } from "touchstone";
import { defineFeature } from "touchstone/feature";

const COMMAND = "node_modules/.bin/touchstone";
const WORKSPACE = ["--workspace", "touchstone-demo"];
const json = (...args) =>
  JSON.parse(execFileSync(COMMAND, [...args, "--json"], { stdio: ["ignore", "pipe", 2] }));

// `npm link` runs this script in the installed package, where there is nothing to build.
execFileSync("npm", ["run", "prepare"], { cwd: "node_modules/touchstone", stdio: ["ignore", 2, 2] });

const { promoted } = json("demo");
assert.ok(promoted.length > 0, "The demo promotes a feature.");
assert.ok(json("features", ...WORKSPACE).some(({ id }) => id === promoted[0]));

assert.equal(defineFeature({ id: "a" }).id, "a");
const overrides = { features: [{ id: "spread" }] };
const harness = await BacktestHarness.fromYaml("touchstone-demo/experiments/demo.yaml", overrides);
assert.ok((await harness.runSequential()).metrics.rows > 0, "The library computes rows.");

const review = spawn(COMMAND, ["review", "--no-open", "--port", "0", ...WORKSPACE], {
  stdio: ["ignore", "pipe", 2],
});
try {
  const [address] = await once(createInterface(review.stdout), "line");
  const page = await (await globalThis.fetch(address)).text();
  const script = await globalThis.fetch(new URL(/<script[^>]* src="([^"]+)"/.exec(page)[1], address));
  assert.match(await script.text(), /TradingView/, "The review page is served with its chart library.");
} finally {
  review.kill();
}

// As after a change of Node, or `--omit=optional`.
for (const name of ["isolated-vm-7", "better-sqlite3-13"])
  rmSync(`node_modules/${name}`, { recursive: true });
const { stderr } = spawnSync(COMMAND, ["runs", ...WORKSPACE], { encoding: "utf8" });
execSync(/^error: .* run: (.*)\n$/.exec(stderr)[1], { stdio: ["ignore", 2, 2] });
assert.equal(json("runs", ...WORKSPACE).length, 1, "The message's command brings back the ledger's add-on.");
assert.ok(json("assess", `touchstone-demo/features/${promoted[0]}.ts`).accepted, "And the sandbox's.");
