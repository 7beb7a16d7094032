import pLimit from "p-limit";
import type { TrainEvidence } from "../../analysis/evidence/evidence.js";
import { FEATURE_ID } from "../../engine/registry/declaration.js";
import type { FeatureColumn } from "../../engine/replay/runtime/feature-module.js";
import type { Verdict } from "../../sandbox/findings/verdict.js";
import { declaredId, withId } from "./edit-module.js";
import { measure } from "./measure.js";
import type { Study } from "./study.js";

export interface EvaluateOptions {
  /** Regressed out besides the baseline. */
  readonly given?: readonly FeatureColumn[];
  /** Measures even the hopeless on all of train. */
  readonly full?: boolean;
}

/** All but the verdict is absent where the gatekeeper refused the module. */
export interface EvaluatedModule {
  readonly verdict: Verdict;
  readonly column?: FeatureColumn;
  readonly train?: TrainEvidence;
  readonly droppedEarly?: boolean;
}

/** A name that is taken is no reason to spend a repair. */
export function withFreeId({ baselines }: Study, source: string): string {
  const id = declaredId(source);
  const free = id !== undefined && FEATURE_ID.test(id) ? baselines.freeId(id) : id;
  return free === undefined || free === id ? source : withId(source, free);
}

/** While the workers run some modules' micro-tests, this process checks the next one's source. */
export function assessAll(
  { gatekeeper, executor, signal }: Study,
  sources: readonly string[],
): Promise<Verdict[]> {
  const limit = pLimit(executor.concurrency + 1);
  return Promise.all(sources.map((source) => limit(() => gatekeeper.assess(source, { signal }))));
}

/** Gates modules and scores them on train, together. It spends no α, and makes no trial. */
export async function evaluateModules(
  study: Study,
  sources: readonly string[],
  { given = [], full }: EvaluateOptions = {},
): Promise<EvaluatedModule[]> {
  // The training data is about to be seen, so it must never become test data.
  study.ledger.data.recordSplits(study.splits);
  const { held, tested } = await study.baseline();
  const verdicts = await assessAll(
    study,
    sources.map((source) => withFreeId(study, source)),
  );
  const accepted = verdicts.filter((verdict) => verdict.accepted);
  const modules = accepted.map(({ module }) => module);
  const measured = await measure(study, modules, { held: [...held, ...given], tested }, { full });
  return verdicts.map((verdict) => {
    if (!verdict.accepted) return { verdict };
    const { column, train, droppedEarly } = measured[accepted.indexOf(verdict)];
    return { verdict, column, train, droppedEarly };
  });
}
