import { join } from "node:path";
import { describe, expect, it } from "vitest";
import { instrumentWarnings } from "../../../analysis/splits/instruments.js";
import { SplitData } from "../../../analysis/splits/split-data.js";
import { listDataFiles } from "../../../engine/experiment/list-data-files.js";
import { parseExperiment } from "../../../engine/experiment/load-experiment.js";
import { writeMarket } from "../../../engine/synth/write-market.js";
import { scratchFolder } from "../../support/folders.js";
import { scratchPool } from "../../support/pool.js";

const executor = scratchPool();

/** A minute of one symbol, some days into March 2024. */
function minuteOf(symbol: string, day: number, ...more: string[]) {
  const start = 1710252000 + day * 86_400;
  const lines = ["0,add,bid,100,1,1", "0,add,ask,102,1,2", ...more, "60,add,bid,101,1,3"];
  const rows = lines.map((line) => `${line.replace(/^\d+/, (s) => String(start + Number(s)))},${symbol}`);
  return ["time,action,side,price,size,order_id,symbol", ...rows, ""].join("\n");
}

async function open(folder: string) {
  const yaml = "id: e\ndata_paths: [.]\ntarget_s: [1]\ncolumns: { time: time, symbol: symbol }";
  const experiment = parseExperiment(yaml, join(folder, "e.yaml"));
  return SplitData.open({ experiment, files: await listDataFiles(experiment), executor });
}

describe("the data of a study", () => {
  it("warns of its anomalies, as a run does", async () => {
    const { warnings } = await open(scratchFolder({ "a.csv": minuteOf("ES", 0, "5,add,bid,99,1,1") }));
    expect(warnings).toEqual([expect.stringMatching(/^a\.csv: 1 add .*\(duplicate_add\)/)]);
  });

  it("names the instruments where there are several", async () => {
    const data = await open(scratchFolder({ "a.csv": minuteOf("ESH4", 0), "b.csv": minuteOf("NQH4", 1) }));
    expect(data.warnings).toEqual([expect.stringContaining("ESH4 (a.csv), NQH4 (b.csv)")]);
    expect(() => data.refuseSyntheticMixture()).not.toThrow();
  });

  it("is refused for research where it is partly synthetic", async () => {
    const directory = scratchFolder({ "a.csv": minuteOf("ESH4", 0) });
    await writeMarket({ directory, seed: 1, days: 1, durationS: 60, eventRate: 3 });
    const data = await open(directory);
    expect(() => data.refuseSyntheticMixture()).toThrow(/mixes synthetic data, SYNTH.* real data, ESH4/);
  });

  it.each([
    [["ESH4", "ESM4", "ESZ24", "ES.c.0"], 0],
    [["6EH4", "6EM4"], 0],
    [["BTC-27DEC24", "BTC-28MAR25"], 0],
    [["ESH4", "MESH4"], 1],
    [["GOOG", "GOOGL"], 1],
  ])("holds %j with %i warnings", (symbols, count) => {
    const files = symbols.map((symbol) => ({ location: `/${symbol}`, symbols: [symbol] }));
    expect(instrumentWarnings(files)).toHaveLength(count);
  });
});
