import fc from "fast-check";
import { expect, it } from "vitest";
import { leanBaseline } from "../../../analysis/scan/lean-baseline.js";
import { productsOf } from "../../../analysis/statistics/products.js";
import { Random } from "../../../engine/random.js";

const ROWS = 2500;

/** The columns that are held, where independent regressors have these expected t-statistics. */
function held(ts: number[], features: number, seed: number) {
  const random = new Random("lean", seed);
  const normals = () => Float64Array.from({ length: ROWS }, () => random.normal());
  const columns = ts.map(normals);
  const target = normals().map((noise, row) =>
    ts.reduce((sum, t, i) => sum + (t * columns[i][row]) / Math.sqrt(ROWS), noise),
  );
  return leanBaseline(productsOf([new Float64Array(ROWS).fill(1), ...columns], target), features, ROWS);
}
const zeros = (count: number) => Array<number>(count).fill(0);
const check = (property: fc.IProperty<[number, number]>) => fc.assert(property, { seed: 1, numRuns: 10 });

it("holds a feature that predicts, and none that does not", () => {
  const holdsOnly = (at: number, seed: number) => {
    expect(held(zeros(20).with(at, -10), 20, seed)).toEqual([0, 1 + at]);
  };
  check(fc.property(fc.nat(19), fc.nat(), holdsOnly));
});

it("holds the constant and every earlier find, whatever they predict", () => {
  expect(held(zeros(12), 10, 1)).toEqual([0, 11, 12]);
});

it("holds weak features that are remarkable together", () => {
  expect(held(Array<number>(30).fill(2.5), 30, 1).length).toBeGreaterThan(8);
});
