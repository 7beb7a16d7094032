import { CholeskyDecomposition, Matrix } from "ml-matrix";
import type { Products, Square } from "./products.js";
import { dot } from "./vectors.js";

/** Just enough to make exact copies among the columns solvable. */
const MIN_PENALTY = 1e-9;

/**
 * The inverse of a matrix of products, with `penalty` times its diagonal added. A column that is
 * always zero gets zeros, and so no weight.
 */
export function invert(products: Square, penalty: number = MIN_PENALTY): number[][] {
  if (products.length === 0) return [];
  const scales = products.map((row, i) => (row[i] > 0 && row[i] < Infinity ? 1 / Math.sqrt(row[i]) : 0));
  const scaled = (i: number, j: number): number =>
    scales[i] * scales[j] === 0 ? 0 : products[i][j] * scales[i] * scales[j];
  const unit = products.map((row, i) =>
    row.map((_, j) => (i === j ? 1 + penalty : scaled(Math.max(i, j), Math.min(i, j)))),
  );
  const factor = new CholeskyDecomposition(new Matrix(unit));
  // Rounding can leave copies slightly indefinite.
  if (!factor.isPositiveDefinite() && penalty < 1) return invert(products, 100 * penalty);
  const inverse = factor.solve(Matrix.eye(unit.length)).to2DArray();
  return inverse.map((row, i) => row.map((value, j) => value * scales[i] * scales[j]));
}

export function multiply(matrix: Square, vector: ArrayLike<number>): number[] {
  return matrix.map((row) => dot(row, vector));
}

/** The weights that make the forecast `weights · x` closest to y. */
export function solve({ xx, xy }: Products): number[] {
  return multiply(invert(xx), xy);
}

/** How much the forecast `weights · x` takes off Σ y². */
export function explained({ xx, xy }: Products, weights: readonly number[]): number {
  const forecastSquares = weights.reduce((sum, weight, i) => sum + weight * dot(weights, xx[i]), 0);
  return 2 * dot(weights, xy) - forecastSquares;
}

/** Takes the mean return off the weight of the constant, which is the first column: the past's drift is noise. */
export function withoutDrift(weights: readonly number[], { xx, xy }: Products): number[] {
  return weights.with(0, weights[0] - xy[0] / xx[0][0]);
}
