import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, it } from "vitest";
import { listDataFiles } from "../../../../engine/experiment/list-data-files.js";
import { loadExperiment } from "../../../../engine/experiment/load-experiment.js";
import { touchstone } from "../../../support/cli.js";
import { scratchFolder } from "../../../support/folders.js";

const SMALL = ["--days", "2", "--duration", "1m"];

describe("touchstone synth", () => {
  it("writes days that inspect finds whole, and an experiment that names them", async () => {
    const { stdout } = await touchstone(["synth", ...SMALL, "--json"], { cwd: scratchFolder() });
    const { files, experiment, signal, symbol } = JSON.parse(stdout);
    expect(signal).toBeNull();
    const listed = await listDataFiles(await loadExperiment(experiment));
    expect(listed.map(({ location }) => location)).toEqual(files);
    const report = JSON.parse((await touchstone(["inspect", files[1], "--json"])).stdout);
    expect(report.books).toMatchObject([{ symbol }]);
    expect(report.anomalies).toEqual({});
  });

  it("keeps an edited experiment, and names a next command that a shell can read", async () => {
    const cwd = scratchFolder({ "my data/synth.yaml": "# mine" });
    const { stdout } = await touchstone(["synth", "my data", ...SMALL], { cwd });
    expect(stdout).toContain("2 days of synthetic data");
    expect(stdout).toContain("touchstone research 'my data/synth.yaml'");
    expect(readFileSync(join(cwd, "my data/synth.yaml"), "utf8")).toBe("# mine");
  });

  it.each([
    [["--strength", "0.2"], "--strength needs a signal"],
    [["--signal", "deep_adds", "--strength", "20"], "from 0 to 0.5"],
    [["--duration", "25h"], "from 1s to 24h"],
    [["a-file"], "a-file cannot be made"],
  ])("refuses %j and writes nothing", async (args, message) => {
    const cwd = scratchFolder({ "a-file": "" });
    const { exitCode, stderr } = await touchstone(["synth", ...args], { cwd });
    expect([exitCode, readdirSync(cwd)]).toEqual([2, ["a-file"]]);
    expect(stderr).toContain(message);
  });
});
