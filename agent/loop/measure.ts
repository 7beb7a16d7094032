import type { TrainEvidence, TrainScore } from "../../analysis/evidence/evidence.js";
import type { FeatureColumn, FeatureModule, Params } from "../../engine/replay/runtime/feature-module.js";
import type { TrainFigures } from "../proposers/history.js";
import type { Baseline } from "../manifest/baseline.js";
import type { Study } from "../study/study.js";
import { withParams } from "./edit-module.js";
import { tune } from "./tune.js";

/** The share of the screen's bar from which tuning is worth its replays. */
const WORTH_TUNING = 5 / 6;

/** A module with its figures on train. */
export interface Measured {
  readonly module: FeatureModule;
  readonly column: FeatureColumn;
  readonly train: TrainEvidence;
}

export async function measure(study: Study, module: FeatureModule, baseline: Baseline): Promise<Measured> {
  const column = { name: module.id, feature: study.registry.bind(module) };
  return { module, column, train: await study.judge.screen(column, baseline.held, baseline.tested) };
}

/**
 * The partial IC's size, less one standard error. The t-statistic alone would not do: it
 * levels off on a strong signal, and then favours the noisiest time scale.
 */
function meritOf({ score, partial_correlation }: TrainScore): number {
  return partial_correlation && score > 1 ? Math.abs(partial_correlation.value) * (1 - 1 / score) : 0;
}

/** The same feature with better defaults written into its source, or else `original` itself. */
export async function tuned(study: Study, original: Measured, baseline: Baseline): Promise<Measured> {
  const { experiment, judge, registry, gatekeeper, signal } = study;
  const { module, train } = original;
  const isMeasurable = train.outcome === "weak" || train.outcome === "promising";
  const isWorthIt = train.score >= WORTH_TUNING * experiment.evidence.min_train_t;
  if (!experiment.research.tune || !isMeasurable || !isWorthIt) return original;

  const variant = (params: Params, index: number): FeatureColumn => ({
    name: `${module.id} (variant ${index})`,
    feature: registry.bind(module, params),
  });
  const params = await tune(module.params, meritOf(train), async (settings) =>
    (await judge.score(settings.map(variant), baseline.held)).map(meritOf),
  );
  if (params === module.params) return original;

  // Other numbers make another program, which has to pass the gate itself.
  const verdict = await gatekeeper.assess(withParams(module.source, params), { signal });
  if (!verdict.accepted) return original;
  const result = await measure(study, verdict.module, baseline);
  const isSound = result.train.outcome === "promising" || result.train.outcome === train.outcome;
  return isSound && meritOf(result.train) > meritOf(train) ? result : original;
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
