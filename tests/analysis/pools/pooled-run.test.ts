import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, it } from "vitest";
import { runInWorkspace } from "../../../agent/harness/run-in-workspace.js";
import { AnalysisHarness } from "../../../analysis/harness/analysis-harness.js";
import { planMembers } from "../../../analysis/pools/plan-members.js";
import { listDataFiles } from "../../../engine/experiment/list-data-files.js";
import { parseExperiment } from "../../../engine/experiment/load-experiment.js";
import { withBookStream } from "../../../engine/rows/with-book-stream.js";
import { workspaceAt } from "../../../engine/workspace.js";
import { scratchFolder } from "../../support/folders.js";
import { scratchPool } from "../../support/pool.js";
import { recordsOf, sharedFile } from "./shared-file.js";

const executor = scratchPool({ cacheDirectory: scratchFolder() });
const workspace = workspaceAt(scratchFolder());
const MARKET = { durationS: 400, eventRate: 4 };
const [a, b] = [await recordsOf({ ...MARKET, seed: 1 }), await recordsOf({ ...MARKET, seed: 2 })];

function experimentOn(files: Record<string, Buffer>, keys: object) {
  const root = scratchFolder(files);
  const usual = {
    id: "e",
    data_paths: ["day*"],
    target_s: [2],
    sample: "1s",
    features: ["order_flow_imbalance"],
  };
  return { root, experiment: parseExperiment(JSON.stringify({ ...usual, ...keys }), join(root, "e.yaml")) };
}

async function run(files: Record<string, Buffer>, keys: object) {
  const { root, experiment } = experimentOn(files, keys);
  const result = await runInWorkspace({
    experiment,
    workspace,
    executor,
    out: join(root, "out"),
    format: "csv",
  });
  const text = (name: string) => readFileSync(join(root, "out/rows", name), "utf8");
  return { ...result, text, ic: result.metrics.features[0].horizons[0].pearson! };
}

describe("a pooled run", () => {
  it("gives each member the rows and figures that it has alone, with its symbol", async () => {
    const files = { day: sharedFile({ AAA: a, BBB: b }) };
    // With a test split, the pool's common cut would differ from the member's own by a second.
    const splits = { train: 0.6, validation: 0.4, test: 0 };
    const [pool, alone] = [
      await run(files, { instruments: "all", splits }),
      await run(files, { instrument: "BBB", splits }),
    ];
    expect(pool.warnings).toEqual([]);
    expect(pool.text("day.BBB.csv")).toBe(
      alone.text("day.csv").replace(/^(\w+),/gm, (time) => time + (time === "ts_recv," ? "symbol," : "BBB,")),
    );
    expect(pool.metrics.features[0].instruments![1]).toMatchObject({ symbol: "BBB", pearson: alone.ic });
    expect(pool.metrics.instruments![1].features).toEqual(alone.metrics.features);

    const analysis = await AnalysisHarness.open(pool.out);
    expect(await analysis.getMetrics("base", { executor })).toEqual(pool.metrics);
    expect(analysis.columns()).toEqual(["ts_recv", "symbol", "mid", "order_flow_imbalance", "ret_2s"]);
  });

  it("is no surer of three copies of a market than of one", async () => {
    const one = await run({ day: sharedFile({ AAA: a }) }, {});
    const three = await run({ day: sharedFile({ AAA: a, BBB: a, CCC: a }) }, { instruments: "all" });
    expect(three.metrics.rows).toBe(3 * one.metrics.rows);
    for (const key of ["value", "low", "high", "t"] as const)
      expect(three.ic[key]).toBeCloseTo(one.ic[key], 9);
  });

  it("gives no weight to a member's order sizes or its price", async () => {
    const large = await recordsOf({ ...MARKET, seed: 2 }, { sizes: 1000, shift: -4500 });
    const usual = await run({ day: sharedFile({ AAA: a, BBB: b }) }, { instruments: "all" });
    const other = await run({ day: sharedFile({ AAA: a, BBB: large }) }, { instruments: "all" });
    expect(other.ic.value).toBeCloseTo(usual.ic.value, 2);
  });

  it("rolls a future, names a member that starts after train, and keeps the rest when a file is damaged", async () => {
    const next = await recordsOf({ ...MARKET, seed: 1 }, { day: 1 });
    const files = {
      day1: sharedFile({ ESH4: a, AAA: b }),
      day2: sharedFile({ ESM4: next, NEW: next }),
      day3: Buffer.from("DBN\x03"),
    };
    const splits = { train: 0.4, validation: 0.4, test: 0.2 };
    const { manifest, warnings, failure } = await run(files, { instruments: "all", splits });
    expect(
      manifest.files.flatMap(({ symbol, output }) => (output ? `${symbol} ${output}` : [])).sort(),
    ).toEqual([
      "AAA rows/day1.AAA.csv",
      "ES rows/day1.ESH4.csv",
      "ES rows/day2.ESM4.csv",
      "NEW rows/day2.NEW.csv",
    ]);
    expect(warnings).toEqual([expect.stringContaining("leave out NEW, with no rows on train")]);
    expect(failure?.message).toContain("day3");
  });

  it("reads a shared file once", async () => {
    const { root, experiment } = experimentOn(
      { day: sharedFile({ AAA: a, BBB: b }) },
      { instruments: "all" },
    );
    const { plans } = await planMembers(experiment, await listDataFiles(experiment), { executor });
    writeFileSync(join(root, "day"), "It is not read again.");
    for (const [i, records] of [a, b].entries()) {
      const [{ file, read = {} }] = plans[i].legs;
      const chunks: Buffer[] = [];
      await withBookStream({ file, read }, async (stream) => {
        for await (const chunk of stream.chunks) chunks.push(Buffer.from(chunk.slice().buffer));
      });
      const expected = records.map((record) => Buffer.from(record).fill(i + 1, 4, 5));
      expect(Buffer.concat(chunks).equals(Buffer.concat(expected))).toBe(true);
    }
  });
});
