import { WorkError } from "../../errors.js";
import type { FeatureFailure } from "./feature-failure.js";

/** A feature hung or used up the isolate's memory, which ends the replay for all of them. */
export class FeatureStuck extends WorkError {
  override readonly name: string = "FeatureStuck";
  /** It names the feature that was running. Where memory ran out, another may have used it. */
  readonly failure: FeatureFailure;

  constructor(failure: FeatureFailure) {
    super(`Feature ${failure.id} was stopped: ${failure.message}`);
    this.failure = failure;
  }
}
