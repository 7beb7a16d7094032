import type { TrainEvidence } from "../../analysis/evidence/evidence.js";
import type { Verdict } from "../../sandbox/findings/verdict.js";
import type { PastTrial } from "../proposers/history.js";
import { pastTrialOf } from "../ledger/trial.js";
import { LiveRun, SESSION_PROPOSER } from "./live-run.js";
import { measure } from "./measure.js";
import { promotePassed } from "./promotion.js";
import { runTrial, withFreeId } from "./run-trial.js";
import type { Study } from "../study/study.js";

/** The loop's steps for an outside agent: the same gate, ledger and error budget, one candidate at a time. */
export interface OutsideAgent {
  /** The gate, then figures on train. It spends nothing, and is no trial. */
  evaluate(source: string): Promise<{ readonly verdict: Verdict; readonly train?: TrainEvidence }>;
  /** A whole trial. Of validation, the answer tells only pass or fail. */
  submit(source: string): Promise<PastTrial & { readonly promoted: boolean }>;
  /** Waits for what is under way, and ends the session's run. The study stays open. */
  close(): Promise<void>;
}

export function openOutsideAgent(study: Study): OutsideAgent {
  const { ledger, gatekeeper, signal } = study;
  let run: LiveRun | undefined;
  let queue: Promise<unknown> = Promise.resolve();
  const inTurn = <T>(work: () => Promise<T>): Promise<T> => {
    const result = queue.then(work);
    queue = result.catch(() => undefined);
    return result;
  };

  return {
    evaluate: (source) =>
      inTurn(async () => {
        // The training data is about to be seen, so it must never become test data.
        ledger.data.recordSplits(study.splits);
        const baseline = await study.baseline();
        const verdict = await gatekeeper.assess(withFreeId(study, source), { signal });
        return {
          verdict,
          train: verdict.accepted ? (await measure(study, verdict.module, baseline)).train : undefined,
        };
      }),
    submit: (source) =>
      inTurn(async () => {
        run ??= LiveRun.start(study, SESSION_PROPOSER);
        const trial = await runTrial(
          study,
          ledger.trials.add({ runId: run.id, move: "new", parents: [], candidate: { source } }),
        );
        if (trial.outcome === "passed") await promotePassed(study, run.id);
        return { ...pastTrialOf(trial), promoted: ledger.trials.get(trial.id)?.status === "promoted" };
      }),
    close: () =>
      inTurn(async () => {
        await run?.stop("closed");
        run = undefined;
      }),
  };
}
