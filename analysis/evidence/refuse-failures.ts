import { InputError } from "../../engine/errors.js";
import type { FeatureFailure } from "../../engine/replay/runtime/feature-failure.js";
import type { FeatureColumn } from "../../engine/replay/runtime/feature-module.js";

/** A failed column is null from then on. As a baseline feature it would let its own copy pass as new. */
export function refuseBaselineFailures(
  held: readonly FeatureColumn[],
  failures: readonly (FeatureFailure | undefined)[],
): void {
  for (const failure of failures) {
    if (!failure || !held.some(({ feature }) => feature.key === failure.key)) continue;
    const { id, line, message } = failure;
    throw new InputError(
      `The baseline feature ${id} failed on this data${line ? `, at line ${line}` : ""}: ${message}\n` +
        `Nothing can be weighed against it. Mend it, leave it out of \`features\`, or run \`touchstone retire ${id}\`.`,
    );
  }
}
