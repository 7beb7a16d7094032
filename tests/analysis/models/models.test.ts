import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { beforeAll, describe, expect, it } from "vitest";
import { SplitData } from "../../../analysis/splits/split-data.js";
import { fitModel, ridgeWeights } from "../../../analysis/models/fit-model.js";
import { forecast } from "../../../analysis/models/forecast.js";
import { type CombinedModel, loadModel, saveModel } from "../../../analysis/models/model.js";
import { scoreModel, walkForward } from "../../../analysis/models/score-model.js";
import { productsOf } from "../../../analysis/statistics/products.js";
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

const standardised = (i: number) => {
  const { fill, low, high, mean: centre, deviation } = model.features[i];
  return rows.map(
    (row) => (Math.min(high, Math.max(low, Number.isNaN(row[i]) ? fill : row[i])) - centre) / deviation,
  );
};
const forecasts = (of = rows) =>
  forecast(
    model,
    columns.map((_, i) => Float64Array.from(of, (row) => row[i])),
  );

describe("the combined model", () => {
  it("shrinks an orthogonal feature's slope by one plus the penalty", () => {
    const x = Float64Array.of(9, 9, 11, 11);
    const [intercept, slope] = ridgeWeights(
      productsOf(
        [x.map(() => 1), x],
        x.map((value) => 3 * value),
      ),
      0.5,
    );
    expect(slope).toBeCloseTo(2, 5);
    expect(intercept).toBeCloseTo(10, 4);
  });

  it("is standardised on the rows that it was fitted on", () => {
    for (const i of [0, 1]) {
      expect(mean(standardised(i))).toBeCloseTo(0, 9);
      expect(mean(standardised(i).map((z) => z * z))).toBeCloseTo(1, 9);
    }
  });

  it("has ridge weights at which the penalised squared error is flat", () => {
    const { returns } = forecasts();
    for (const i of [0, 1]) {
      const slope = mean(standardised(i).map((z, row) => z * (rows[row][3] - returns[row])));
      // Not exact, because the fit clips the wildest returns.
      expect(Math.abs(slope - model.penalty * model.ridge.weights[i])).toBeLessThan(
        0.01 * Math.abs(model.ridge.weights[0]),
      );
    }
    expect(model.ridge.weights[0]).toBeLessThan(0);
    expect(model.ridge.weights[2]).toBe(0);
  });

  it("has logistic weights at which the penalised likelihood is flat", () => {
    const { upChances } = forecasts();
    const misses = rows.map((row, i) => (row[3] === 0 ? 0 : Number(row[3] > 0) - upChances[i]));
    expect(mean(misses)).toBeCloseTo(0, 6);
    for (const i of [0, 1]) {
      const slope = mean(standardised(i).map((z, row) => z * misses[row]));
      expect(slope).toBeCloseTo((model.penalty / 4) * model.logistic.weights[i], 6);
    }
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
      [JSON.stringify({ version: 2 }), /newer Touchstone/],
      [JSON.stringify({ ...model, features: [] }), /one weight for each feature/],
      ["weights", /not JSON/],
    ] as const) {
      writeFileSync(path, content);
      await expect(loadModel(path)).rejects.toThrow(message);
    }
  });
});
