import { type Blocks, cutBlocks, mapBlocks, mergeBlocks, noBlocks } from "../../statistics/blocks.js";
import { addVectors, columnDot, combine } from "../../statistics/vectors.js";
import type { ScaledRows } from "../../statistics/scale.js";

/** The columns are the constant, the baseline features, any that are only compared, then the candidates. */
export interface CandidatePlan {
  /** The forecast from the constant and the baseline features. What it misses is the residual. */
  readonly weights: readonly number[];
  readonly candidates: number;
}

/** What scoring needs beyond the baseline features' own products. Its cost is linear in their number. */
export interface CandidateProducts {
  /** Of every column. */
  readonly sums: Float64Array;
  readonly squares: Float64Array;
  /** Each candidate with every column before the candidates, then with the target. */
  readonly products: readonly Float64Array[];
  /** The row count, then the residual with the constant, each baseline feature and each candidate. */
  readonly blocks: Blocks<Float64Array>;
}

export function noCandidateProducts(
  columns: number,
  { candidates }: CandidatePlan,
  horizonS: number,
): CandidateProducts {
  return {
    sums: new Float64Array(columns),
    squares: new Float64Array(columns),
    products: Array.from({ length: candidates }, () => new Float64Array(columns - candidates + 1)),
    blocks: noBlocks(horizonS),
  };
}

export function mergeCandidateProducts(a: CandidateProducts, b: CandidateProducts): CandidateProducts {
  return {
    sums: addVectors(a.sums, b.sums),
    squares: addVectors(a.squares, b.squares),
    products: a.products.map((products, i) => addVectors(products, b.products[i])),
    blocks: mergeBlocks(a.blocks, b.blocks, addVectors),
  };
}

export function addCandidateProducts(
  candidateSums: CandidateProducts,
  { seconds, columns, target }: ScaledRows,
  plan: CandidatePlan,
): CandidateProducts {
  const others = columns.slice(0, -plan.candidates);
  const candidates = columns.slice(-plan.candidates);
  const residual = combine([target, ...columns], [1, ...plan.weights.map((weight) => -weight)]);
  const inBlocks = [...columns.slice(0, plan.weights.length), ...candidates];
  return mergeCandidateProducts(candidateSums, {
    sums: Float64Array.from(columns, (column) => columnDot(column, columns[0])),
    squares: Float64Array.from(columns, (column) => columnDot(column, column)),
    products: candidates.map((x) => Float64Array.from([...others, target], (other) => columnDot(x, other))),
    blocks: mapBlocks(cutBlocks(seconds, candidateSums.blocks), ([from, to]) => {
      const cell = new Float64Array(1 + inBlocks.length);
      cell[0] = to - from;
      for (let i = 0; i < inBlocks.length; i++) cell[1 + i] = columnDot(inBlocks[i], residual, from, to);
      return cell;
    }),
  });
}
