import {
  copyFileSync,
  cpSync,
  existsSync,
  mkdirSync,
  readdirSync,
  readFileSync,
  writeFileSync,
} from "node:fs";
import { basename, join } from "node:path";
import { describe, expect, it } from "vitest";
import { dataset } from "../../../agent/harness/dataset.js";
import { fitForecast } from "../../../agent/harness/forecast.js";
import { holdout } from "../../../agent/harness/holdout.js";
import { simulate } from "../../../agent/harness/simulate.js";
import { pl } from "../../../engine/data/table/polars.js";
import { loadExperiment } from "../../../engine/experiment/load-experiment.js";
import { writeMarket } from "../../../engine/synth/write-market.js";
import { formatForecast } from "../../../scripts/cli/views/forecast-report.js";
import { formatHoldout } from "../../../scripts/cli/views/holdout-report.js";
import { scratchFolder } from "../../support/folders.js";
import { ESH4, hasRealData } from "../../support/prerequisites.js";
import { counter, executor, lab, marketFolder, noise, planted, scripted } from "../lab.js";

function bench(keys: object = {}, features: Record<string, string> = {}) {
  const made = lab({ trials: 1 }, keys);
  const { workspace, path } = made;
  mkdirSync(workspace.features);
  for (const [id, source] of Object.entries(features))
    writeFileSync(join(workspace.features, `${id}.ts`), source);
  const options = async (overrides = {}) => ({
    experiment: await loadExperiment(path, overrides),
    workspace,
    executor,
  });
  return { ...made, options, out: join(workspace.root, "rows.parquet") };
}

describe("after research, with a feature written by hand beside the one it promoted", async () => {
  const { run, options, read } = bench({ features: ["depth_imbalance", "noise_1"] }, { noise_1: noise(1) });
  await run(scripted([planted()]));

  it("forecast credits the lift to the promoted one, says what flatters it, and opens nothing", async () => {
    const report = await fitForecast(await options());
    const parts = Object.fromEntries(report.parts.map(({ name, lift }) => [name, lift!]));
    expect(parts.one_lots.low).toBeGreaterThan(0.1);
    expect(Math.abs(parts.noise_1.value)).toBeLessThan(0.005);
    expect(report.lift!.value).toBeCloseTo(report.model.r2! - report.baseline.r2!, 12);
    expect(formatForecast(report, "bps")).toMatch(
      /\nLift: \+\d+\.\d\d%, with[^]*Research chose one_lots[^]*noise_1 never took/,
    );
    expect(read(({ data }) => data.openings())).toEqual([]);
  });

  it("holdout gives the lift on test, and the partial IC on which each was promoted", async () => {
    const report = await holdout(await options());
    const recorded = read(({ trials }) => trials.detail(trials.passed()[0].id)!.evidence!.validation!);
    const [byHand, found] = report.promoted;
    expect(report.lift!.low).toBeGreaterThan(0.1);
    expect(report.horizons[0].model.r2).toBeCloseTo(report.model!.test.r2!, 10);
    expect(found.passed!.partial_ic.validation).toEqual(recorded.partial_correlation);
    expect(Math.abs(found.test_partial_ic!.value - recorded.partial_correlation!.value)).toBeLessThan(0.15);
    expect(byHand.passed).toBeNull();
    expect(formatHoldout(report)).toMatch(/\nnoise_1 +never took a validation test/);
  });
});

it("forecast and dataset take nothing from the test split", async () => {
  const folder = scratchFolder();
  cpSync(marketFolder, folder, { recursive: true });
  const { options, out } = bench({ data_paths: [folder], features: ["depth_imbalance", "trade_pressure"] });
  const results = async () => {
    const { path, model } = await fitForecast(await options());
    await dataset({ ...(await options()), out });
    return [model, readFileSync(path, "utf8"), readFileSync(out, "base64")];
  };
  const before = await results();
  const { files } = await writeMarket({
    directory: scratchFolder(),
    seed: 9,
    days: 5,
    durationS: 3600,
    eventRate: 2,
  });
  copyFileSync(files[4], join(folder, basename(files[4])));
  expect(await results()).toEqual(before);
});

describe("outside predictions", async () => {
  const trading = { signal: "one_lots", entry_share: 0.2, compare_latencies_ms: [] };
  const { options, out, workspace } = bench({ features: ["one_lots"], trading }, { one_lots: planted() });
  const { splits } = await dataset({ ...(await options()), out });
  const rows = pl
    .readParquet(out)
    .select("ts_recv", "symbol", "split", pl.col("one_lots").alias("prediction"));
  const trade = async (frame: typeof rows) => {
    const predictions = join(workspace.root, "p.parquet");
    frame.writeParquet(predictions);
    return simulate({ ...(await options()), predictions });
  };

  it("that copy a feature from the dataset trade as that feature does", async () => {
    const [own, outside] = [await simulate(await options()), await trade(rows.sort("prediction"))];
    // The thresholds come from a sample of the values, which files cut differently.
    expect(outside.signals[0].upper! / own.signals[0].upper!).toBeCloseTo(1, 1);
    expect(outside.gross_pnl / own.gross_pnl).toBeCloseTo(1, 1);
    expect(outside.equity[0].time_s).toBeGreaterThanOrEqual(splits.validation.from);
    expect(outside.warnings).toEqual([expect.stringContaining("cannot tell what the predictions")]);
  });

  it("of a symbol that the data lacks are named in a warning", async () => {
    const mixed = pl.concat([rows, rows.head(3).withColumns(pl.lit("OTHER").alias("symbol"))]);
    expect((await trade(mixed)).warnings[1]).toMatch(/not traded: "OTHER"/);
  });

  it("are traded with a warning if they cover only validation, and refused if they miss it", async () => {
    const only = (split: string) => rows.filter(pl.col("split").eq(pl.lit(split)));
    expect((await trade(only("validation"))).warnings[1]).toMatch(/0 predictions on train/);
    await expect(trade(only("train"))).rejects.toThrow(/has no prediction for \w+ in the validation split/);
    await expect(trade(rows.withColumns(pl.lit("OTHER").alias("symbol")))).rejects.toThrow(
      /Its symbols are OTHER/,
    );
  });
});

describe("a baseline feature that fails only on the real data", () => {
  const failing = counter("brittle", 'event.action === "add"', "1").replace(
    "onEvent(event) {",
    'onEvent(event) {\n        if (event.action === "cancel" && event.time > 3500 && event.time < 3600 && event.price % 0.25 === 0 && event.price > 1000) throw new Error("Too late.");',
  );
  const { options, out, workspace, read } = bench(
    { features: ["depth_imbalance", "brittle"], trading: { signal: "model" } },
    { brittle: failing },
  );

  it.each(Object.entries({ fitForecast, holdout, simulate, dataset }))(
    "stops %s by name, with nothing saved",
    async (_, command) => {
      await expect(command({ ...(await options()), out })).rejects.toThrow(
        /^brittle failed on the .*data.*: .*Too late/,
      );
      expect(existsSync(join(workspace.runs, "models"))).toBe(false);
      expect(readdirSync(workspace.root).filter((name) => name.includes("rows"))).toEqual([]);
      expect(read(({ data }) => data.openings())).toEqual([]);
    },
  );
});

describe.runIf(hasRealData())("on the ESH4 hour", () => {
  const { options, out } = bench({ data_paths: [ESH4], sample: "1s", features: undefined });
  const CROSSED = expect.arrayContaining([expect.stringContaining("891 complete events")]);

  it("the model of the whole library gains, and is no worse than the best single feature", async () => {
    const { model, over_best_single, warnings } = await fitForecast(await options());
    expect(model.r2).toBeGreaterThan(0);
    expect(over_best_single!.high).toBeGreaterThan(0);
    expect(warnings).toEqual(CROSSED);
  });

  it("the dataset has each second from the open, less a horizon before each cut", async () => {
    const { rows, warnings } = await dataset({ ...(await options()), out });
    const frame = pl.readParquet(out);
    const times = frame.getColumn("ts_recv").cast(pl.Int64).toTypedArray() as BigInt64Array;
    const clock = (row: number) => new Date(Number(times.at(row)! / 1_000_000n)).toISOString().slice(11, 19);
    expect([0, rows.train - 1, rows.train, -1].map(clock)).toEqual([
      "23:00:01",
      "23:35:49",
      "23:36:00",
      "23:47:49",
    ]);
    expect(frame.getColumn("split").toArray().indexOf("validation")).toBe(rows.train);
    expect(frame.getColumn("symbol").unique().toArray()).toEqual(["ESH4"]);
    expect(warnings).toEqual(CROSSED);
  });

  it("holdout and simulate record what is odd in the data", async () => {
    const keys = { features: [{ id: "queue_imbalance" }], trading: { signal: "model", entry_share: 0.1 } };
    expect((await simulate(await options(keys))).warnings).toEqual(CROSSED);
    expect((await holdout(await options(keys))).warnings).toEqual(CROSSED);
  });
});
