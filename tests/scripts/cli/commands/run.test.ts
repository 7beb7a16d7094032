import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, it } from "vitest";
import { AnalysisHarness } from "../../../../analysis/harness/analysis-harness.js";
import { writeMarket } from "../../../../engine/synth/write-market.js";
import { touchstone } from "../../../support/cli.js";
import { scratchFolder } from "../../../support/folders.js";
import { AAPL, ESH4, hasRealData } from "../../../support/prerequisites.js";
import { pearson } from "../../../support/statistics.js";

const MARKETS = [
  {
    name: "ESH4",
    keys: `data_paths: ["${ESH4}"]\nstart_time: "23:01:00"\nend_time: "23:59:00"`,
    first: { time: "1703545260000000000", mid: 4804.875, imbalance: 0.0305084746 },
    correlations: [0.0566, 0.0353],
    r2: { same: 0.4635, next: 0.006 },
  },
  {
    name: "AAPL",
    keys: `data_paths: ["${AAPL}"]\nstart_time: "09:31:00"\nend_time: "10:29:00"\ntimezone: America/New_York`,
    first: { time: "1340285460000000000", mid: 585.51, imbalance: -0.6146540027 },
    correlations: [-0.0147, -0.0383],
    r2: { same: 0.2899, next: 0.0048 },
  },
];

describe("touchstone run", () => {
  it.runIf(hasRealData()).each(MARKETS)(
    "gives the known answers for $name",
    async ({ keys, first, correlations, r2 }) => {
      const rest = "target_s: [1, 10]\nsample: 1s\nfeatures: [depth_imbalance, order_flow_imbalance]";
      const cwd = scratchFolder({ "e.yaml": `id: real\n${keys}\n${rest}\nsplits: { train: 0.8, test: 0 }` });
      const { stdout, stderr, exitCode } = await touchstone(["run", "e.yaml", "--format", "csv", "--json"], {
        cwd,
      });
      expect(exitCode, stderr).toBe(0);
      const report = JSON.parse(stdout);

      const [header, ...rows] = readFileSync(join(report.out, report.files[0].output), "utf8")
        .trim()
        .split("\n")
        .map((line) => line.split(","));
      expect(header).toEqual([
        "ts_recv",
        "mid",
        "depth_imbalance",
        "order_flow_imbalance",
        "ret_1s",
        "ret_10s",
      ]);
      const [, mid, imbalance, flow, ...returns] = header.map((_, column) =>
        rows.map((row) => parseFloat(row[column])),
      );
      expect([rows.length, rows[0][0]]).toEqual([3481, first.time]);
      expect(mid[0]).toBeCloseTo(first.mid, 9);
      expect(imbalance[0]).toBeCloseTo(first.imbalance, 9);
      correlations.forEach((expected, h) => {
        expect(pearson(imbalance, returns[h])).toBeCloseTo(expected, 4);
        expect(report.metrics.features[0].horizons[h].pearson.value).toBeCloseTo(expected, 4);
      });

      const ends = Array.from({ length: 348 }, (_, i) => 10 * (i + 1));
      const [flows, moves] = [ends.map((row) => flow[row]), ends.map((row) => mid[row] - mid[row - 10])];
      expect(pearson(flows, moves) ** 2).toBeCloseTo(r2.same, 4);
      expect(pearson(flows.slice(0, -1), moves.slice(1)) ** 2).toBeCloseTo(r2.next, 4);
    },
  );

  it.runIf(hasRealData())("leaves the pre-open out of the metrics, as the harness does", async () => {
    const cwd = scratchFolder({
      "e.yaml": `id: e\ndata_paths: ["${ESH4}"]\ntarget_s: [1]\nsample: 20ms\nfeatures: [spread]`,
    });
    const { out, metrics } = JSON.parse((await touchstone(["run", "e.yaml", "--json"], { cwd })).stdout);
    expect(metrics.files[0].from).toMatch(/^2023-12-25T23:00:0\dZ$/);
    expect(await (await AnalysisHarness.open(out)).getMetrics()).toEqual(metrics);
  });

  it("prints a table and its warnings, then fails with status 2 for the one file that is not market data", async () => {
    const cwd = scratchFolder({
      "e.yaml": "id: e\ndata_paths: [data]\ntarget_s: [1]\nfeatures: [spread]",
      "data/expired.dbn.zst": "<!DOCTYPE html><html>Link expired</html>",
    });
    await writeMarket({ directory: join(cwd, "data"), days: 1, durationS: 300 });
    const { stdout, stderr, exitCode } = await touchstone(["run", "e.yaml", "--workers", "1"], { cwd });
    expect(exitCode).toBe(2);
    expect(stdout).toMatch(
      /before the sealed test split[^]*\nfeature +IC 1s .*\nspread +[-+]0[^]*are in runs\/e$/,
    );
    expect(stderr).toMatch(/error: .*expired\.dbn\.zst[^]*1 of 2 files failed/);
    expect(readdirSync(join(cwd, "runs/e/rows"))).toEqual([expect.stringMatching(/^synth-.*\.parquet$/)]);
  });

  it("refuses a bad experiment with status 2, no stack trace and no folder left behind", async () => {
    const cwd = scratchFolder({ "e.yaml": "id: e\ndata_paths: [data]\ntargets: [1]" });
    const { stdout, stderr, exitCode } = await touchstone(["run", "e.yaml"], { cwd });
    expect([exitCode, stdout, readdirSync(cwd)]).toEqual([2, "", ["e.yaml"]]);
    expect(stderr).toMatch(
      /^error: e.yaml, line 3: `targets` is not a known key. Did you mean `target_s`\?\n.*is missing.*$/,
    );
  });
});
