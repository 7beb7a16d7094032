import { type Blocks, cutBlocks, mapBlocks, mergeBlocks, noBlocks } from "../statistics/blocks.js";
import { mergeProducts, noProducts, type Products, productsOf } from "../statistics/products.js";
import type { ScaledRows } from "../statistics/scale.js";
import { addVectors, columnDot } from "../statistics/vectors.js";

/** Sufficient statistics of a regression, and of its standard errors. The first column is the constant. */
export interface RegressionSums {
  readonly horizonS: number;
  readonly products: Products;
  /** Each column's product with the constant, then each one's product with the target. */
  readonly blocks: Blocks<Float64Array>;
}

export function noRegressionSums(features: number, horizonS: number): RegressionSums {
  return { horizonS, products: noProducts(features + 1), blocks: noBlocks(horizonS) };
}

export function mergeRegressionSums(a: RegressionSums, b: RegressionSums): RegressionSums {
  return {
    horizonS: a.horizonS,
    products: mergeProducts(a.products, b.products),
    blocks: mergeBlocks(a.blocks, b.blocks, addVectors),
  };
}

export function addToRegressionSums(
  earlier: RegressionSums,
  { seconds, columns, target }: ScaledRows,
): RegressionSums {
  const blocks = mapBlocks(cutBlocks(seconds, earlier.blocks), ([from, to]) =>
    Float64Array.from(
      [columns[0], target].flatMap((other) => columns.map((x) => columnDot(x, other, from, to))),
    ),
  );
  return mergeRegressionSums(earlier, { ...earlier, products: productsOf(columns, target), blocks });
}
