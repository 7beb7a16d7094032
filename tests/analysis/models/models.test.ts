import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { beforeAll, describe, expect, it } from "vitest";
import { SplitData } from "../../../analysis/splits/split-data.js";
import { fitModel } from "../../../analysis/models/fit-model.js";
import { forecast } from "../../../analysis/models/forecast.js";
import { type CombinedModel, loadModel, saveModel } from "../../../analysis/models/model.js";
import { scoreModel, walkForward } from "../../../analysis/models/score-model.js";
import { compareModels } from "../../../analysis/models/compare-models.js";
import { installedPath } from "../../../engine/installation.js";
import type { FeatureColumn } from "../../../engine/replay/runtime/feature-module.js";
import { computeRows } from "../../../engine/rows/compute/compute-rows.js";
import { writeMarket } from "../../../engine/synth/write-market.js";
import { scratchFolder } from "../../support/folders.js";
import { scratchPool } from "../../support/pool.js";
import { mean } from "../../support/statistics.js";
import { experimentIn, flowColumn, NOISE, PLANTED, SIGNAL } from "../evidence/planted-market.js";

const executor = scratchPool({ cacheDirectory: scratchFolder() });
const folder = scratchFolder();
let data: SplitData;
let columns: FeatureColumn[];
let model: CombinedModel;
/** Train's rows that have a target: the features, then the target. */
let rows: number[][];

beforeAll(async () => {
  await writeMarket({ ...PLANTED, directory: join(folder, "data") });
  data = await SplitData.open({ ...(await experimentIn(folder)), executor });
  columns = [
    await flowColumn(executor, "signal", SIGNAL, "5000 - level"),
    await flowColumn(executor, "noise", NOISE, "book.time < 100 ? NaN : level"),
    await flowColumn(executor, "constant", "0"),
  ];
  model = (await fitModel(data, columns, data.splits.train))!;
  rows = await rowsOf("train");
});

async function rowsOf(split: "train" | "test") {
  const found: number[][] = [];
  for (const { request } of data.requests(split, columns)) {
    await computeRows(request, { report() {} }, ({ features, targets: [target] }) => {
      target.forEach((y, row) => Number.isNaN(y) || found.push([...features.map((x) => x[row]), y]));
    });
  }
  return found;
}

const forecasts = (of = rows) =>
  forecast(
    model,
    columns.map((_, i) => Float64Array.from(of, (row) => row[i])),
  );

describe("the combined model", () => {
  it("gives a clear signal its least-squares slope to within a standard error, and a constant nothing", () => {
    const [x, y] = [0, 3].map((i) => rows.map((row) => row[i]));
    const centre = mean(x);
    const slope =
      mean(x.map((value, row) => (value - centre) * y[row])) / mean(x.map((value) => (value - centre) ** 2));
    const [signal, , constant] = model.ridge.weights;
    expect(slope).toBeLessThan(0);
    // The slope is about seven standard errors from zero.
    expect(Math.abs(signal / model.features[0].deviation / slope - 1)).toBeLessThan(1 / 7);
    expect(constant).toBe(0);
  });

  it("gives chances that come true as often as they say", () => {
    const { upChances } = forecasts();
    const moves = rows.flatMap((row, i) =>
      row[3] === 0 ? [] : [{ chance: upChances[i], up: Number(row[3] > 0) }],
    );
    for (const side of [
      moves.filter(({ chance }) => chance > 0.6),
      moves.filter(({ chance }) => chance < 0.4),
    ]) {
      expect(side.length).toBeGreaterThan(500);
      // Two standard errors, where ten rows share each return.
      expect(Math.abs(mean(side.map(({ chance, up }) => chance - up)))).toBeLessThan(
        Math.sqrt(10 / side.length),
      );
    }
  });

  it("has a fit of its own for each horizon", async () => {
    const at = async (target_s: number[]) => {
      const other = await SplitData.open({
        ...(await experimentIn(folder, { target_s, sample: "1s" })),
        executor,
      });
      return (await fitModel(other, columns, other.splits.train, 2))!;
    };
    const [both, swapped] = [await at([10, 1]), await at([1, 10])];
    const slope = ({ weights }: CombinedModel["ridge"], { features }: CombinedModel) =>
      weights[0] / features[0].deviation;
    expect(slope(both.other_horizons![0].ridge, both) / slope(swapped.ridge, swapped)).toBeCloseTo(1, 6);
    expect(slope(both.ridge, both) / slope(swapped.ridge, swapped)).toBeGreaterThan(3);
  });

  it("is compared with its rivals as plain sums over the test rows would compare them", async () => {
    const test = await rowsOf("test");
    const { train, test: scored } = data.splits;
    const [found] = await compareModels(data, { columns, promoted: [columns[0]] }, [{ past: train, scored }]);
    const { returns } = forecasts(test);
    const r2 =
      1 - mean(test.map((row, i) => (row[3] - returns[i]) ** 2)) / mean(test.map((row) => row[3] ** 2));
    expect(found.model.r2).toBeCloseTo(r2, 10);
    expect(Math.abs(found.baseline.r2!)).toBeLessThan(0.02);
    expect(found.lift!.value).toBeCloseTo(r2 - found.baseline.r2!, 10);
    expect(found.lift!.low).toBeGreaterThan(0);
    expect(found.parts).toEqual([{ name: "signal", lift: found.lift }]);
    expect(found.best_single.features).toEqual(["signal"]);
    expect(found.gain.at(-1)!.model).toBeCloseTo(r2, 10);
  });

  it("of release 0.1.0 gives the forecasts that that release gave", async () => {
    const saved = await loadModel(installedPath("tests/fixtures/releases/0.1.0/runs/models/planted.json"));
    const { returns, upChances } = forecast(saved, [
      Float64Array.of(0.5, NaN, -9),
      Float64Array.of(-2, 1e6, NaN),
    ]);
    expect([...returns]).toEqual([-0.09637416114203874, 1.5584247429776195, 0.34700424284745407]);
    expect([...upChances]).toEqual([0.4508451852654524, 0.9626337423147333, 0.697677352894909]);
  });

  it("forecasts later data about as well as the planted strength allows", async () => {
    const { overall, folds } = await walkForward(data, columns, {
      ...data.splits.train,
      to: data.splits.validation.to,
    });
    expect(folds.map(({ rows: count }) => count).reduce((a, b) => a + b)).toBe(overall.rows);
    expect(Math.abs(overall.r2! - PLANTED.strength ** 2)).toBeLessThan(0.1);
    expect(overall.hit_rate).toBeGreaterThan(0.58);
    expect(overall.log_loss).toBeLessThan(Math.LN2);
  });

  it("is scored as a plain sum over the test rows would score it", async () => {
    const test = await rowsOf("test");
    const { returns, upChances } = forecasts(test);
    const given = test.flatMap((row, i) =>
      row[3] === 0 ? [] : [row[3] > 0 ? upChances[i] : 1 - upChances[i]],
    );
    const r2 =
      1 - mean(test.map((row, i) => (row[3] - returns[i]) ** 2)) / mean(test.map((row) => row[3] ** 2));
    const figures = await scoreModel(data, columns, model, data.splits.test);
    expect(figures.rows).toBe(test.length);
    expect(figures.r2).toBeCloseTo(r2, 10);
    expect(figures.hit_rate).toBeCloseTo(mean(given.map((chance) => Number(chance > 0.5))), 10);
    expect(figures.log_loss).toBeCloseTo(-mean(given.map(Math.log)), 10);
  });

  it("is read back from its file, and a newer or damaged file is refused", async () => {
    const path = join(folder, "model.json");
    await saveModel(path, model);
    expect(await loadModel(path)).toEqual(model);
    for (const [content, message] of [
      [JSON.stringify({ version: 3 }), /newer Touchstone/],
      [JSON.stringify({ ...model, features: [] }), /one weight for each feature/],
      ["weights", /not JSON/],
    ] as const) {
      writeFileSync(path, content);
      await expect(loadModel(path)).rejects.toThrow(message);
    }
  });
});
