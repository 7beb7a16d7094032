import type { FeatureColumn } from "../../engine/replay/runtime/feature-module.js";
import { fitBaseline, fitCandidate } from "../evidence/partial-correlation.js";
import { CANDIDATE_PRODUCTS, PRODUCTS } from "../evidence/passes/passes.js";
import { Scaler } from "../evidence/scaler.js";
import type { SplitData } from "../splits/split-data.js";
import type { SplitName } from "../splits/splits.js";
import type { Estimate } from "../statistics/figures.js";
import { selectProducts } from "../statistics/products.js";
import type { ModelColumns } from "./compare-models.js";
import { sweepOrFail } from "./sweep.js";

/** Each promoted feature's partial IC in a split, given all the other features, as the validation test measures it. */
export async function partialIcs(
  data: SplitData,
  { columns, promoted }: ModelColumns,
  split: SplitName,
): Promise<(Estimate | null)[]> {
  if (promoted.length === 0) return [];
  const scaler = new Scaler(data, data.splits.train);
  const products = await sweepOrFail(data, PRODUCTS, split, columns, {
    scales: await scaler.scales(columns),
  });

  async function partialIc(column: FeatureColumn): Promise<Estimate | null> {
    if (!products) return null;
    const others = columns.filter((other) => other !== column);
    const given = fitBaseline(
      selectProducts(products, [0, ...others.map((other) => columns.indexOf(other) + 1)]),
    );
    const ordered = [...others, column];
    const input = { scales: await scaler.scales(ordered), plan: { weights: given.weights, candidates: 1 } };
    const sums = await sweepOrFail(data, CANDIDATE_PRODUCTS, split, ordered, input);
    return sums ? fitCandidate(given, sums, 0, data.experiment.target_s[0]).partial : null;
  }
  return Promise.all(promoted.map(partialIc));
}
