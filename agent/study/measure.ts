import { dropHopeless } from "../../analysis/evidence/drop-hopeless.js";
import type { TrainEvidence } from "../../analysis/evidence/evidence.js";
import type { FeatureColumn, FeatureModule } from "../../engine/replay/runtime/feature-module.js";
import type { Baseline } from "../manifest/baseline.js";
import type { TrainFigures } from "../proposers/history.js";
import { outlookOf } from "./outlook.js";
import type { Study } from "./study.js";

/** With fewer candidates or less data, looking at a part first would cost more than it saves. */
const WORTH_DROPPING = { candidates: 8, bytes: 50e6 };

/** A module with its figures on train. */
export interface Measured {
  readonly module: FeatureModule;
  readonly column: FeatureColumn;
  readonly train: TrainEvidence;
  /** Its figures are of the first part of train, which was enough to rule it out. */
  readonly droppedEarly: boolean;
}

/** Scores modules that the gatekeeper has accepted, in one replay. `full` measures even the hopeless on all of train. */
export async function measure(
  study: Study,
  modules: readonly FeatureModule[],
  { held, tested }: Baseline,
  { full = false }: { readonly full?: boolean } = {},
): Promise<Measured[]> {
  const { judge, registry, files } = study;
  const columns = modules.map((module) => ({ name: module.id, feature: registry.bind(module) }));
  const bytes = files.reduce((total, file) => total + file.bytes, 0);
  const isLarge = !full && columns.length >= WORTH_DROPPING.candidates && bytes >= WORTH_DROPPING.bytes;
  const dropped = isLarge
    ? await dropHopeless(judge.data, columns, held, outlookOf(study).confirmable_ic ?? 0)
    : undefined;
  const kept = columns.filter((column) => !dropped?.has(column));
  const evidence = await judge.screen(kept, held, tested);
  return columns.map((column, i) => ({
    module: modules[i],
    column,
    train: dropped?.get(column) ?? evidence[kept.indexOf(column)],
    droppedEarly: !kept.includes(column),
  }));
}

export function trainFiguresOf({
  score,
  partial_correlation,
  nearest,
  figures,
}: TrainEvidence): TrainFigures | undefined {
  const pearson = figures?.horizons[0].pearson;
  if (!pearson) return undefined;
  return {
    score,
    correlation: pearson.value,
    partialCorrelation: partial_correlation?.value ?? 0,
    coverage: figures.coverage,
    nearest: nearest ? { id: nearest.name, correlation: nearest.correlation } : undefined,
  };
}
