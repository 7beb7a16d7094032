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
  readonly prompt?: string;
  readonly reply?: string;
  readonly spend?: Spend;
  /** Any JSON that the proposer wants back with this trial, such as the recipe that it rendered. */
  readonly memo?: unknown;
  /** From a proposer that `steersItself`: the move that it made, with its parents' ids. */
  readonly lineage?: { readonly move: "new" | "refine" | "combine"; readonly parents: readonly number[] };
}

/**
 * Writes candidates. It keeps no state: all that it knows is in the history, so a resumed run
 * continues as if it had never stopped. Several calls may be in flight at once.
 */
export interface Proposer {
  /** `search`, `llm`, or a name of your own. Output and the ledger show it. */
  readonly name: string;
  /** A run may have a proposer for each of several models, and chooses among them. */
  readonly model?: string;
  /** It picks its own moves from every score so far, so it is only asked for `new`, and one at a time. */
  readonly steersItself?: boolean;
  /** The most that `propose` could spend. It is held against the budget until the answer is in. */
  ceiling?(assignment: Assignment, history: History): Spend;
  /**
   * An `InputError` (a bad key, an unknown model, spent credit) stops the run at once, resumably.
   * A `WorkError` (an outage that outlasted its retries) is tried again, until the breaker trips.
   */
  propose(assignment: Assignment, history: History, signal: AbortSignal): Promise<Candidate>;
}
