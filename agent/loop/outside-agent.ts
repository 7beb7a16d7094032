import { pastTrialOf, type Trial } from "../ledger/trial.js";
import type { PastTrial } from "../proposers/history.js";
import { type EvaluatedModule, evaluateModules } from "../study/evaluate-modules.js";
import type { Study } from "../study/study.js";
import { runIsEnding, testFinalists } from "./finalists.js";
import { LiveRun, OUTSIDE_PROPOSER } from "./live-run.js";
import { runTrials } from "./run-trials.js";

/** Of validation, it tells only pass or fail. */
export type Submitted = PastTrial & { readonly promoted: boolean };

/** The loop's steps for an outside agent: the same gate, ledger and error budget. */
export interface OutsideAgent {
  /** The gate, then figures on train. It spends nothing, and is no trial. */
  evaluate(source: string): Promise<EvaluatedModule>;
  /** Whole trials. The best of each family that passes the screen takes the validation test, strongest first. */
  submitAll(sources: readonly string[]): Promise<Submitted[]>;
  submit(source: string): Promise<Submitted>;
  /** Waits for what is under way, and ends the agent's run. The study stays open. */
  close(): Promise<void>;
}

export function openOutsideAgent(study: Study): OutsideAgent {
  const { ledger } = study;
  let run: LiveRun | undefined;
  let queue: Promise<unknown> = Promise.resolve();
  const inTurn = <T>(work: () => Promise<T>): Promise<T> => {
    const result = queue.then(work);
    queue = result.catch(() => undefined);
    return result;
  };

  const submitAll = (sources: readonly string[]): Promise<Submitted[]> =>
    inTurn(async () => {
      const { id: runId } = (run ??= LiveRun.start(study, OUTSIDE_PROPOSER));
      const open = sources.map((source) =>
        ledger.trials.add({
          runId,
          proposer: OUTSIDE_PROPOSER,
          move: "new",
          parents: [],
          candidate: { source },
        }),
      );
      const latest = new Map<number, Trial>();
      for await (const trial of runTrials(study, open)) latest.set(trial.id, trial);
      for await (const trial of testFinalists(study, runId, runIsEnding))
        if (latest.has(trial.id)) latest.set(trial.id, trial);
      return [...latest.values()].map((trial) => ({
        ...pastTrialOf(trial),
        promoted: trial.status === "promoted",
      }));
    });

  return {
    evaluate: (source) => inTurn(async () => (await evaluateModules(study, [source]))[0]),
    submitAll,
    submit: async (source) => (await submitAll([source]))[0],
    close: () =>
      inTurn(async () => {
        await run?.stop("closed");
        run = undefined;
      }),
  };
}
