import type { FeatureFailure } from "../../engine/replay/runtime/feature-failure.js";
import type { Estimate, FeatureFigures, Neighbour } from "../statistics/figures.js";

// These types are stored as JSON, hence their keys. Null means "not enough evidence".

/** What a candidate adds to the baseline features on train, at the first horizon. */
export interface TrainScore {
  /** |t| of the partial IC, and 0 for a copy or where there is none: what to maximise. */
  readonly score: number;
  /** Its sign is the direction that validation must confirm. */
  readonly partial_correlation: Estimate | null;
  /** Among the baseline features and those already tested. */
  readonly nearest: Neighbour | null;
  /** Set if it failed on the training data. */
  readonly failure: Pick<FeatureFailure, "cause" | "message" | "hook" | "line"> | null;
}

/** A proposer may see all of this. */
export interface TrainEvidence extends TrainScore {
  /** Only a promising candidate goes on to a validation test. */
  readonly outcome: "promising" | "weak" | "copy" | "not_enough_evidence" | "failed";
  /** One sentence, for people and for models. */
  readonly reason: string;
  readonly figures: FeatureFigures | null;
}

/** A proposer may see `passed` and nothing else. */
export interface ValidationEvidence {
  readonly passed: boolean;
  readonly reason: string;
  /** What the test spent of the error budget. */
  readonly alpha: number;
  /** One-sided, in the direction found on train. */
  readonly p_value: number | null;
  readonly partial_correlation: Estimate | null;
  /** With weights from train, against a forecast of no change. */
  readonly r2_alone: number | null;
  readonly r2_added: number | null;
  readonly figures: FeatureFigures | null;
}

export interface Evidence {
  readonly train: TrainEvidence;
  readonly validation?: ValidationEvidence;
}
