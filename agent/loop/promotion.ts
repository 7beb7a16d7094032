import { setTimeout as sleep } from "node:timers/promises";
import { InputError, messageOf, WorkError } from "../../engine/errors.js";
import { loadModule } from "../../engine/registry/load-module.js";
import { promote } from "../promotion/registry-files.js";
import { commitDecision, reconcile } from "../decisions/commit-decision.js";
import { reviewQueue, subjectOf } from "../decisions/pending.js";
import { AUTOMATIC } from "../ledger/decisions.js";
import { exclusively } from "../ledger/lock.js";
import { unstage } from "../promotion/staging.js";
import type { Study } from "../study/study.js";
import { replaceCruder } from "./replace-cruder.js";

const POLL_MS = 200;

/**
 * Under `promotion: auto`, promotes the run's passed trials. That includes one whose promotion a kill
 * cut short, but none that a person has put back into the queue.
 */
export function promotePassed(study: Study, runId: number): Promise<void> {
  const { experiment, workspace, executor, ledger, baselines, signal } = study;
  const work = async (): Promise<void> => {
    await reconcile(workspace, ledger);
    const decided = new Set(ledger.decisions.list().map((decision) => decision.trialId));
    for (const trial of reviewQueue(ledger)) {
      if (experiment.research.promotion !== "auto" || trial.runId !== runId || decided.has(trial.id))
        continue;
      await baselines.refresh();
      const module = await loadModule(trial.source, executor);
      await commitDecision(ledger, { kind: "approve", ...subjectOf(trial), who: AUTOMATIC }, async () => {
        await unstage(workspace, trial.id, trial.sourceHash);
        await promote(workspace, baselines.registry, module).catch((cause: unknown) => {
          if (cause instanceof InputError) throw cause;
          const fix = "Check the disk's free space and permissions. The candidate is safe in the ledger.";
          throw new WorkError(`${module.id} cannot be promoted: ${messageOf(cause)}. ${fix}`, { cause });
        });
      });
      await replaceCruder(study, trial);
    }
    await baselines.refresh();
  };
  return exclusively(workspace, work, signal);
}

/** Returns once a person has decided on the trial, or after `minutes`. */
export async function awaitDecision(
  { ledger, signal }: Study,
  trialId: number,
  minutes: number,
): Promise<void> {
  const deadline = performance.now() + minutes * 60_000;
  while (ledger.trials.get(trialId)?.status === "pending" && performance.now() < deadline) {
    await sleep(POLL_MS, undefined, { signal });
  }
}
