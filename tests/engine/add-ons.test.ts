import { cpSync, mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { execa } from "execa";
import { describe, expect, it } from "vitest";
import { ADD_ONS } from "../../engine/add-ons.js";
import { installedPath } from "../../engine/installation.js";
import { unsupportedNode } from "../../engine/supported-node.js";
import { writeMarket } from "../../engine/synth/write-market.js";
import { SPREAD, moduleWith } from "../sandbox/modules.js";
import { CLI } from "../support/cli.js";
import { scratchFolder } from "../support/folders.js";
import { copyOfInstallation } from "../support/installation.js";

const cwd = scratchFolder({
  "e.yaml": "{ id: e, data_paths: data, target_s: 1, features: [spread] }",
  "mine.ts": moduleWith(SPREAD),
});
await writeMarket({ directory: join(cwd, "data"), days: 2, durationS: 30 });

const errorsOf = (stderr: string) => stderr.slice(stderr.search(/^error:/m));

describe("an add-on that does not load", () => {
  it.each([
    [ADD_ONS.isolate, ["run", "e.yaml"]],
    [ADD_ONS.isolate, ["assess", "mine.ts"]],
    [ADD_ONS.sqlite, ["runs"]],
    [ADD_ONS.polars, ["run", "e.yaml"]],
    ...(ADD_ONS.zstd ? [[ADD_ONS.zstd, ["run", "e.yaml"]] as const] : []),
  ])("%s gets one line from %j, with the command that mends it", async (name, args) => {
    const { root, touchstone } = copyOfInstallation([name]);
    const { exitCode, stdout, stderr } = await touchstone([...args], cwd);
    expect(errorsOf(stderr)).toBe(
      `error: The add-on ${name} is missing, or was not built for Node ${parseInt(process.versions.node)}. ` +
        `To fix that, run: node '${root}/dist/scripts/repair.js'`,
    );
    expect([exitCode, (stdout + stderr).split("repair.js").length]).toEqual([1, 2]);
  });

  // Fetching one needs the registry, so .ci/check-package.js tries that.
  it.runIf(ADD_ONS.sqlite === "better-sqlite3")("is built by that command", async () => {
    const { root, touchstone } = copyOfInstallation([ADD_ONS.sqlite]);
    const [built, unbuilt] = [installedPath(), root].map((each) => join(each, "node_modules/better-sqlite3"));
    mkdirSync(unbuilt);
    cpSync(join(built, "lib"), join(unbuilt, "lib"), { recursive: true });
    // A copy stands in for the compiler.
    const install = `mkdir build && cp '${built}/build/Release/better_sqlite3.node' build`;
    writeFileSync(
      join(unbuilt, "package.json"),
      JSON.stringify({ main: "lib/index.js", scripts: { install } }),
    );

    const { stderr } = await touchstone(["runs"], cwd);
    await execa(stderr.split("run: ")[1], { shell: true, env: { npm_config_ignore_scripts: "true" } });
    expect((await touchstone(["runs"], cwd)).exitCode).toBe(0);
  });
});

describe("the version of Node", () => {
  it("is supported from 20.19 and from 22.12 to 26, as package.json says", () => {
    const versions = "18.20.0 20.18.3 20.19.0 21.7.3 22.11.0 22.12.0 24.0.0 26.10.0 27.0.0".split(" ");
    expect(versions.filter((each) => !unsupportedNode(each))).toEqual([
      "20.19.0",
      "22.12.0",
      "24.0.0",
      "26.10.0",
    ]);
    const { engines } = JSON.parse(readFileSync(installedPath("package.json"), "utf8"));
    expect(engines.node).toBe("^20.19 || >=22.12 <27");
  });

  it.each([CLI, installedPath("scripts/setup.js")])("gets one line from %s if it is not", async (script) => {
    const pretend =
      'data:text/javascript,Object.defineProperty(process.versions, "node", { value: "18.20.4" })';
    const { exitCode, stderr } = await execa(process.execPath, ["--import", pretend, script], {
      reject: false,
    });
    expect([exitCode, stderr]).toEqual([
      1,
      expect.stringMatching(/^error: .* is Node 18.20.4. .*install 26`.$/),
    ]);
  });
});
