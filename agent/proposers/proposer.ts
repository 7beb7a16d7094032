import type { History, PastTrial } from "./history.js";

/** What the loop wants next. */
export type Move =
  | { readonly kind: "new" }
  | { readonly kind: "refine"; readonly parents: readonly [PastTrial] }
  | { readonly kind: "combine"; readonly parents: readonly [PastTrial, PastTrial] }
  /** The parent's `findings` say what to fix. */
  | { readonly kind: "repair"; readonly parents: readonly [PastTrial] };

export interface Assignment {
  readonly move: Move;
  /** A 32-bit seed of this trial's own: the only randomness that a proposer may use. */
  readonly seed: number;
}

export interface Spend {
  /** Prompt and completion together. */
  readonly tokens: number;
  /** 0 where the experiment gives no prices. */
  readonly dollars: number;
}

/** A proposer's answer to one assignment. Plain data: the ledger keeps it whole. */
export interface Candidate {
  /** The whole module; empty if the reply held none. */
  readonly source: string;
  /** Why `source` is empty, and how to do better. It becomes the trial's finding. */
  readonly problem?: string;
  /** Why `source` is empty, where the proposer dropped its idea. That is no failure, and needs no repair. */
  readonly abandoned?: string;
  /** The proposer has finished refining it. If it passes the screen, its family's best is tested at once. */
  readonly final?: boolean;
  /**
   * Its `t²/2`, less what the proposer's search for it is worth by chance. The highest is tested first.
   * Above 0 it has paid for its own search, and needs only two thirds of `min_train_t`.
   */
  readonly priority?: number;
  /** The conversation in the ledger that it came from. */
  readonly episode?: number;
  readonly prompt?: string;
  readonly reply?: string;
  readonly spend?: Spend;
  /** Any JSON that the proposer wants back with this trial, such as the recipe that it rendered. */
  readonly memo?: unknown;
  /** The move that it made, with its parents' ids, if that is not the one assigned. */
  readonly lineage?: Pick<PastTrial, "move" | "parents">;
}

/** Several candidates are measured in one replay. None at all says that the proposer has nothing left. */
export type Answer = Candidate | readonly Candidate[];

/** The run that a proposer works for. */
export interface RunContext {
  readonly id: number;
  readonly trialsLeft: number;
  readonly secondsLeft: number;
  /** Whether a request of this cost would stay within the run's caps. */
  affords(ceiling: Spend): boolean;
  /** Reaches the user, and is kept with the run. */
  warn(text: string): void;
}

/**
 * Writes candidates. It keeps no state: all that it knows is in the history, so a resumed run
 * continues as if it had never stopped. Several calls may be in flight at once.
 */
export interface Proposer<Reply extends Answer = Candidate> {
  /** `search`, `llm`, or a name of your own. Output and the ledger show it. */
  readonly name: string;
  /** A run may have a proposer for each of several models, and chooses among them. */
  readonly model?: string;
  /** It picks its own moves from every score so far, so it is only asked for `new`, and one at a time. */
  readonly steersItself?: boolean;
  /** It holds each of its requests against the budget itself, and answers with nothing when a cap stops it. */
  readonly keepsAccounts?: boolean;
  /** The most that `propose` could spend. It is held against the budget until the answer is in. */
  ceiling?(assignment: Assignment, history: History): Spend;
  /**
   * An `InputError` (a bad key, an unknown model, spent credit) stops the run at once, resumably.
   * A `WorkError` (an outage that outlasted its retries) is tried again, until the breaker trips.
   */
  propose(assignment: Assignment, history: History, signal: AbortSignal, run?: RunContext): Promise<Reply>;
}
