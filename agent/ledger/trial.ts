import type { Evidence } from "../../analysis/evidence/evidence.js";
import type { Outcome, PastTrial } from "../proposers/history.js";
import type { Candidate, Spend } from "../proposers/proposer.js";

/** A passed trial is `pending` until it is promoted or a person declines it. Any other's is its outcome. */
export type Status = Exclude<Outcome, "passed"> | "pending" | "promoted" | "declined" | "retired";

/** A finished trial, without what is long and without validation figures. */
export interface Trial extends PastTrial, Spend {
  readonly runId: number;
  /** The name of its proposer. */
  readonly proposer?: string;
  readonly status: Status;
  readonly sourceHash: string;
  readonly proposedAt: string;
  readonly settledAt: string;
}

/** A finished trial in full, for people. No proposer may see it. */
export interface TrialDetail extends Trial {
  /** Before any renaming and tuning. */
  readonly proposedSource: string;
  readonly prompt?: string;
  readonly reply?: string;
  readonly evidence?: Evidence;
  /** The key in the ledger's texts of what it was measured against. */
  readonly baselineHash?: string;
}

export interface NewTrial extends Pick<PastTrial, "move" | "parents" | "model"> {
  readonly runId: number;
  /** Its name. */
  readonly proposer: string;
  readonly candidate: Candidate;
}

/** A candidate that is safe in the ledger and waits for its outcome. */
export interface OpenTrial extends Pick<
  Candidate,
  "source" | "problem" | "abandoned" | "final" | "priority"
> {
  readonly id: number;
}

/** A trial that passed the screen, and has not taken its validation test. */
export interface Finalist {
  readonly id: number;
  readonly featureId: string;
  readonly source: string;
  readonly proposedSource: string;
  readonly final: boolean;
  readonly priority?: number;
  /** How many trials its run has finished since. */
  readonly age: number;
}

/** All that running a trial adds to it. */
export interface TrialResult extends Pick<
  PastTrial,
  "outcome" | "reason" | "source" | "feature" | "findings" | "train"
> {
  readonly evidence?: Evidence;
  readonly baselineHash?: string;
  /** The |t| that it needed on train, given how much had been searched. */
  readonly trainBar?: number;
  /** Of the source as proposed and as tuned. Set where it was measured, so that no copy is. */
  readonly fingerprints?: readonly [string, string];
}

/** Names each field, so that nothing added to the ledger reaches a proposer by accident. */
export function pastTrialOf(trial: Trial): PastTrial {
  const { id, move, parents, model, source, feature, memo, outcome, reason, findings, train } = trial;
  return { id, move, parents, model, source, feature, memo, outcome, reason, findings, train };
}
