import { modelColumns } from "../../agent/forecast/study-columns.js";
import { Ledger } from "../../agent/ledger/ledger.js";
import type { Trial } from "../../agent/ledger/trial.js";
import type { ModelColumns } from "../../analysis/models/compare-models.js";
import { type DataDetail, needsMoreThan } from "../../engine/data/records/data-detail.js";
import type { Registry } from "../../engine/registry/registry.js";
import type { FeatureScopes, OpenDataset } from "../data/feature-scopes.js";

/** The model of one dataset, with the features that the workspace holds now. */
export interface ModelScope extends OpenDataset, ModelColumns {
  readonly registry: Registry;
  readonly detail: DataDetail;
  /** The trials that promoted its features. */
  readonly trials: readonly Trial[];
}

/** Equal for scopes that give the same figures. */
export function identityOfModel({ key, columns, promoted }: ModelScope): unknown {
  return [key, ...[columns, promoted].map((each) => each.map(({ name, feature }) => [name, feature.key]))];
}

/** Its features are those that `touchstone forecast` would take. */
export async function openModelScope(scopes: FeatureScopes, datasetId?: string): Promise<ModelScope> {
  const [dataset, registry] = await Promise.all([scopes.dataset(datasetId), scopes.registry()]);
  const { experiment } = dataset.data;
  const detail = await scopes.detail(dataset.data);
  const trials = Ledger.read(scopes.workspace, ({ runs, trials }) => {
    const origins = runs.list().map(({ id }) => runs.originOf(id));
    const study = origins.findLast(({ experimentId }) => experimentId === experiment.id)?.study;
    return trials.passed().filter(({ runId, status }) => {
      const origin = runs.originOf(runId);
      return status === "promoted" && (origin.experimentId === experiment.id || origin.study === study);
    });
  });
  // A feature that a run named may have been retired since.
  const choices = experiment.features?.filter(({ id }) => registry.get(id) || !dataset.isOfRun);
  const held = registry.columns(choices).filter(({ feature }) => !needsMoreThan(detail, feature));
  for (const { module } of registry.list()) {
    const isPromoted = trials.some(({ feature }) => feature?.id === module.id);
    if (isPromoted && !held.some(({ feature }) => feature.module.id === module.id))
      held.push({ name: module.id, feature: registry.bind(module) });
  }
  return { ...dataset, ...modelColumns(held, registry), registry, detail, trials };
}

/** The same model, measured against one without just the features that a run promoted. */
export function ofOneRun(scope: ModelScope, runId: number): ModelScope {
  const own = new Set(
    scope.trials.filter((trial) => trial.runId === runId).map(({ feature }) => feature?.id),
  );
  return { ...scope, promoted: scope.promoted.filter(({ feature }) => own.has(feature.module.id)) };
}
