import { cpSync, readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, it } from "vitest";
import { writeMarket } from "../../../engine/synth/write-market.js";
import { loadExperiment, markouts, scan } from "../../../index.js";
import { scratchFolder } from "../../support/folders.js";
import { scratchPool } from "../../support/pool.js";
import { executor, lab, MARKET, marketFolder } from "../lab.js";

const uncached = scratchPool({ workers: 1 });

describe("the built-in search", () => {
  it("promotes the planted signal with no needless condition, and then says that it has nothing left", async () => {
    const { run, workspace } = lab();
    const { promoted, stopped_because } = await run();
    expect(stopped_because).toBe("exhausted");
    expect(promoted[0]).toBe("small_vs_other_trades");
    // Planted: one-lot trades count 1 and the others -0.5, with a half-life of 10 s.
    const source = readFileSync(join(workspace.features, `${promoted[0]}.ts`), "utf8");
    expect(source).toMatch(/params: \{ max_size: 2, half_life_s: (6|8|10|12), others_weight: 0\.[456] \}/);
  });

  it("finds the same, to the bit, on one worker with no cache and whatever validation and test hold", async () => {
    const directory = scratchFolder();
    await writeMarket({ ...MARKET, signal: undefined, seed: 9, directory });
    for (const file of readdirSync(marketFolder).sort().slice(0, 3))
      cpSync(join(marketFolder, file), join(directory, file));
    const findsOf = async ({ path, workspace }: ReturnType<typeof lab>, pool: typeof executor) =>
      (await scan({ experiment: await loadExperiment(path), workspace, executor: pool })).finds;
    const usual = await findsOf(lab(), executor);
    expect(usual.length).toBeGreaterThan(0);
    expect(await findsOf(lab({}, { data_paths: [directory] }), uncached)).toEqual(usual);
  });

  it("hands markouts to a notebook as a frame", async () => {
    const { path, workspace } = lab();
    const frame = await markouts({
      experiment: await loadExperiment(path),
      workspace,
      executor,
      stream: "trades",
      by: ["size", "odd_size"],
    });
    expect(frame.toRecords()[0]).toMatchObject({
      size: "<2",
      size_from: null,
      size_below: 2,
      odd_size: "yes",
    });
  });
});
