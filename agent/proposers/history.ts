import type { FeatureInfo, Params } from "../../engine/replay/runtime/feature-module.js";

/** How a trial ended, in the order of the hurdles. */
export type Outcome =
  /** No module in the reply, or the gatekeeper refused it, or it failed on the data. */
  | "rejected"
  /** The same as a known feature, by normalised source or by correlation. */
  | "copy"
  /** It did not pass the screen on train. */
  | "weak"
  /** It passed the screen, and waits to see whether a relative does better before it takes the test. */
  | "finalist"
  /** It passed the screen, and a relative took the test in its place. */
  | "superseded"
  /** It passed the screen, but the data or the error budget allows no validation test. */
  | "untested"
  | "failed_validation"
  /** It passed validation. It is promoted, or waits for a person's decision. */
  | "passed";

/** Measured on the training split alone, against the first horizon. */
export interface TrainFigures {
  /** What to rank by: the size of the partial IC in standard errors. Never negative. */
  readonly score: number;
  readonly correlation: number;
  /** With the baseline features' part taken out. */
  readonly partialCorrelation: number;
  /** The share of rows that have a value, from 0 to 1. */
  readonly coverage: number;
  /** The baseline feature that it most resembles. */
  readonly nearest?: { readonly id: string; readonly correlation: number };
}

export interface TrialFinding {
  readonly stage: string;
  readonly rule: string;
  readonly message: string;
  readonly line?: number | null;
  readonly fix?: string;
  /** The mock market that set off a micro-test, and the record or row of it that did. */
  readonly scenario?: string;
  readonly event?: string;
}

/** A finished trial as a proposer may see it: training figures, and of validation only pass or fail. */
export interface PastTrial {
  /** Unique in the workspace. */
  readonly id: number;
  readonly move: "new" | "refine" | "combine" | "repair";
  readonly parents: readonly number[];
  readonly model?: string;
  /** With the tuned parameters as its defaults; empty if the reply held no module. */
  readonly source: string;
  /** Absent if the module could not be loaded. `params` are the tuned ones. */
  readonly feature?: { readonly id: string; readonly hypothesis: string; readonly params: Params };
  readonly memo?: unknown;
  readonly outcome: Outcome;
  /** The outcome in a sentence, free of validation figures. */
  readonly reason: string;
  readonly findings: readonly TrialFinding[];
  readonly train?: TrainFigures;
}

/** A person's reason for rejecting or retiring a feature. */
export interface Objection {
  readonly featureId: string;
  readonly hypothesis: string;
  readonly reason: string;
}

/** All that a proposer may know of the research so far. Nothing in it depends on the test split. */
export interface History {
  /** Oldest first, including recent trials of earlier runs on the same data and target. */
  readonly trials: readonly PastTrial[];
  /** The registry now. Its ids are taken, and a candidate may build on any of them. */
  readonly registry: readonly (FeatureInfo & { readonly source: string })[];
  /** Oldest first. */
  readonly objections: readonly Objection[];
}
