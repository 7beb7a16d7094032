import { mergeMetrics, type Metrics } from "../../statistics/metrics.js";
import { mergeProducts, type Products } from "../../statistics/products.js";
import type { Scales } from "../../statistics/scale.js";
import type { Pass } from "../../splits/split-data.js";
import { mergeCandidateProducts, type CandidateProducts, type CandidatePlan } from "./candidate-products.js";
import { type Gains, mergeGains } from "./gains.js";

export { DISTRIBUTIONS } from "../../splits/tasks.js";

const task = (name: string): { module: string } => ({ module: `analysis/evidence/passes/${name}` });

export const METRICS: Pass<object, Metrics> = { task: task("metrics"), merge: mergeMetrics };
export const OWN_METRICS: Pass<object, Metrics[]> = {
  task: task("own-metrics"),
  merge: (earlier, later) => earlier.map((metrics, i) => mergeMetrics(metrics, later[i])),
};
export const PRODUCTS: Pass<{ scales: Scales }, Products> = { task: task("products"), merge: mergeProducts };
export const CANDIDATE_PRODUCTS: Pass<{ scales: Scales; plan: CandidatePlan }, CandidateProducts> = {
  task: task("candidate-products"),
  merge: mergeCandidateProducts,
};
export const MARTINGALE_TEST: Pass<{ scales: Scales; weights: readonly number[] }, Gains> = {
  task: task("martingale-test"),
  merge: mergeGains,
};
