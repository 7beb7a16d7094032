import type { FeatureColumn, Params } from "../../engine/replay/runtime/feature-module.js";
import type { Baseline } from "../manifest/baseline.js";
import { withParams } from "../study/edit-module.js";
import { measure, type Measured } from "../study/measure.js";
import type { Study } from "../study/study.js";
import { meritOf } from "./families.js";
import { tune } from "./tune.js";

/** Tuning is worth its replays from this share of `min_train_t`: by default, from |t| = 2.5. */
const WORTH_TUNING = 5 / 6;

/** The same feature with better defaults written into its source, or else `original` itself. */
export async function tuned(study: Study, original: Measured, baseline: Baseline): Promise<Measured> {
  const { experiment, judge, registry, gatekeeper, signal } = study;
  const { module, train } = original;
  const isMeasurable = !original.droppedEarly && (train.outcome === "weak" || train.outcome === "promising");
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
  const [result] = await measure(study, [verdict.module], baseline);
  const isSound = result.train.outcome === "promising" || result.train.outcome === train.outcome;
  return isSound && meritOf(result.train) > meritOf(train) ? result : original;
}
