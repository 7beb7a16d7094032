import type { ModelColumns } from "../../analysis/models/compare-models.js";
import type { Registry } from "../../engine/registry/registry.js";
import type { FeatureColumn } from "../../engine/replay/runtime/feature-module.js";
import type { Study } from "../study/study.js";

/**
 * What a model is made of. Candidates that wait for a decision are left out, or its figures would help
 * to decide. The promoted features are the workspace's own, whoever put them in `features/`.
 */
export function modelColumns(held: readonly FeatureColumn[], registry: Registry): ModelColumns {
  const origins = new Map(registry.list().map(({ module, origin }) => [module.sourceHash, origin]));
  const originOf = ({ feature }: FeatureColumn): string | undefined => origins.get(feature.module.sourceHash);
  const columns = held.filter(originOf);
  return { columns, promoted: columns.filter((column) => originOf(column) === "workspace") };
}

export async function studyColumns(study: Study): Promise<ModelColumns> {
  const { held } = await study.baseline();
  return modelColumns(held, study.registry);
}
