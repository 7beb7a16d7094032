import type { FeatureColumn } from "../../engine/replay/runtime/feature-module.js";
import { commitDecision } from "../decisions/commit-decision.js";
import { subjectOf } from "../decisions/pending.js";
import { AUTOMATIC } from "../ledger/decisions.js";
import type { Trial } from "../ledger/trial.js";
import { retireFile } from "../promotion/registry-files.js";
import type { Study } from "../study/study.js";
import { improvesOn, KINSHIP, meritOf } from "./families.js";

/**
 * Retires the features of this study that a newly promoted one makes needless (beside it they would not pass the screen), with the reason on record.
 * One that a person approved, that the experiment names or that another builds on stays. The caller holds the lock.
 */
export async function replaceCruder(study: Study, sharper: Trial): Promise<void> {
  const { workspace, experiment, ledger, judge, key } = study;
  const automatic = ledger.decisions.standing().filter(({ who }) => who === AUTOMATIC);
  const earlier = ledger.trials
    .passed()
    .filter(
      ({ id, status, runId }) =>
        id !== sharper.id && status === "promoted" && ledger.runs.originOf(runId).study === key,
    )
    .filter(({ id }) => automatic.some(({ trialId }) => trialId === id));

  for (const trial of earlier) {
    const { held } = await study.baseline();
    const columnOf = ({ sourceHash }: Trial): FeatureColumn | undefined =>
      held.find(({ feature }) => feature.module.sourceHash === sourceHash);
    const [crude, sharp] = [columnOf(trial), columnOf(sharper)];
    if (!crude || !sharp) continue;
    const { id } = crude.feature.module;
    if (experiment.features?.some((choice) => choice.id === id) || study.registry.dependents(id).length > 0)
      continue;

    const rest = held.filter((column) => column !== crude && column !== sharp);
    const [[, kinship]] = await judge.kinship([crude, sharp], rest);
    if (Math.abs(kinship) < KINSHIP) continue;
    const [before, after] = (await judge.score([crude, sharp], rest)).map(meritOf);
    if (!improvesOn(after, before)) continue;
    const [{ score }] = await judge.score([crude], [...rest, sharp]);
    if (score >= experiment.evidence.min_train_t) continue;
    const reason = `Replaced by ${sharp.name} (trial ${sharper.id}), beside which its |t| on train is ${score.toFixed(1)}.`;
    await commitDecision(ledger, { kind: "retire", ...subjectOf(trial), who: AUTOMATIC, reason }, () =>
      retireFile(workspace, study.registry, id),
    );
  }
}
