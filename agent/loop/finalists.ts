import { loadModule } from "../../engine/registry/load-module.js";
import type { FeatureModule } from "../../engine/replay/runtime/feature-module.js";
import { InputError } from "../../engine/errors.js";
import { exclusively } from "../ledger/lock.js";
import type { Finalist, OpenTrial, Trial, TrialResult } from "../ledger/trial.js";
import type { Baseline } from "../manifest/baseline.js";
import { stage } from "../promotion/staging.js";
import { declaredUses } from "../study/edit-module.js";
import { withFreeId } from "../study/evaluate-modules.js";
import { measure, type Measured } from "../study/measure.js";
import { outlookOf } from "../study/outlook.js";
import type { Study } from "../study/study.js";
import { familiesOf, improvesOn, KINSHIP, meritOf } from "./families.js";
import { promotePassed } from "./promotion.js";
import { recordResult, rejection, resultOnTrain } from "./trial-results.js";

/** A family has stopped improving when its best has stood for this many trials. */
const PATIENCE = 10;
const BUDGET_SPENT = "It passed the screen, but the error budget for this validation data is spent.";

/** A finalist, measured against today's baseline. */
interface Contender extends Finalist {
  readonly measured: Measured;
  readonly result: TrialResult;
}

/** The first test has most of the α, so it goes to the likeliest to pass. */
const priorityOf = ({ priority, measured }: Contender): number => priority ?? measured.train.score ** 2 / 2;

/** Whether a finalist should wait no longer. */
export type Readiness = (finalist: Finalist) => boolean;

export const hasStoppedImproving: Readiness = ({ final, age }) => final || age >= PATIENCE;
export const runIsEnding: Readiness = () => true;

/** A candidate can build only on what is registered. */
export function isBuiltOnBy(batch: readonly OpenTrial[]): Readiness {
  return ({ featureId }) => batch.some(({ source }) => declaredUses(source).includes(featureId));
}

/** Tests the best of each family that is ready, strongest first, and yields the finalists whose outcome that decides. */
export async function* testFinalists(study: Study, runId: number, isReady: Readiness): AsyncGenerator<Trial> {
  const { workspace, ledger, signal } = study;
  while (ledger.trials.finalists(runId).some(isReady)) {
    // Under the lock no other test takes the same α, and no decision changes the baseline.
    const decided = await exclusively(workspace, () => decideNext(study, runId, isReady), signal);
    if (decided.length === 0) return;
    if (decided.some(({ outcome }) => outcome === "passed")) await promotePassed(study, runId);
    for (const { id } of decided) yield ledger.trials.get(id) as Trial;
  }
}

async function decideNext(study: Study, runId: number, isReady: Readiness): Promise<Trial[]> {
  const baseline = await study.baseline();
  const { contenders, fallen } = await remeasure(study, study.ledger.trials.finalists(runId), baseline);
  if (contenders.length === 0) return fallen;

  const columns = [...contenders.map(({ measured }) => measured.column), ...baseline.tested];
  const kinship = await study.judge.kinship(columns, baseline.held);
  const family = familiesOf(
    contenders.map(({ measured }) => meritOf(measured.train)),
    kinship,
  )
    .sort((a, b) => priorityOf(contenders[b.best]) - priorityOf(contenders[a.best]))
    .find(({ best, members }) => isReady(contenders[best]) || members.some((i) => contenders[i].final));
  if (!family) return fallen;

  const best = contenders[family.best];
  const testedKin = baseline.tested.filter(
    (_, i) => Math.abs(kinship[family.best][contenders.length + i]) >= KINSHIP,
  );
  const theirScores = await study.judge.score(testedKin, baseline.held);
  const better = testedKin.find((_, i) => !improvesOn(meritOf(best.measured.train), meritOf(theirScores[i])));
  const result = better ? superseded(best, better.name) : await validated(study, best, baseline);
  if (result.outcome === "passed") await stage(study.workspace, best.id, result.source);

  // After a pass the relatives are measured again, and may yet add to it.
  const others = result.outcome === "passed" ? [] : family.members.filter((i) => i !== family.best);
  return study.ledger.transaction(() => [
    ...fallen,
    recordResult(study, best.id, result),
    ...others.map((i) =>
      recordResult(study, contenders[i].id, superseded(contenders[i], `trial ${best.id}`)),
    ),
  ]);
}

/** Those that no longer pass the screen have `fallen`, and are recorded. */
async function remeasure(
  study: Study,
  finalists: readonly Finalist[],
  baseline: Baseline,
): Promise<{ contenders: Contender[]; fallen: Trial[] }> {
  const fallen: Trial[] = [];
  const usable = new Map<FeatureModule, Finalist>();
  for (const finalist of finalists) {
    const module = await loadModule(withFreeId(study, finalist.source), study.executor);
    try {
      study.registry.bind(module);
      usable.set(module, finalist);
    } catch (error) {
      // It builds on a feature that has since been retired.
      if (!(error instanceof InputError)) throw error;
      const finding = { stage: "load", rule: "uses", message: error.message };
      fallen.push(recordResult(study, finalist.id, rejection(module.source, [finding], module)));
    }
  }

  const contenders: Contender[] = [];
  for (const measured of await measure(study, [...usable.keys()], baseline, { full: true })) {
    const finalist = usable.get(measured.module) as Finalist;
    const result = resultOnTrain(study, measured, baseline, { ...finalist, source: finalist.proposedSource });
    if (result.outcome === "finalist") contenders.push({ ...finalist, measured, result });
    else fallen.push(recordResult(study, finalist.id, result));
  }
  return { contenders, fallen };
}

function superseded({ result }: Contender, relative: string): TrialResult {
  return {
    ...result,
    outcome: "superseded",
    reason: `It passed the screen, but does no better than its relative, ${relative}.`,
  };
}

async function validated(
  study: Study,
  { measured, result }: Contender,
  baseline: Baseline,
): Promise<TrialResult> {
  const { alpha } = outlookOf(study);
  if (alpha === 0) return { ...result, outcome: "untested", reason: BUDGET_SPENT, fingerprints: undefined };
  const validation = await study.judge.validate(measured.column, baseline.held, alpha);
  return {
    ...result,
    outcome: validation.passed ? "passed" : "failed_validation",
    // Proposers read this, so the test's own reason stays out of it.
    reason: `It passed the screen on train and ${validation.passed ? "passed" : "failed"} validation.`,
    evidence: { train: measured.train, validation },
  };
}
