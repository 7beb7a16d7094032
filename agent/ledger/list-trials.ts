import { InputError } from "../../engine/errors.js";
import type { Workspace } from "../../engine/workspace.js";
import { Ledger } from "./ledger.js";
import type { Trial } from "./trial.js";

/** A research run's finished trials, oldest first, with their training figures. */
export function listTrials(workspace: Workspace, run: number): Trial[] {
  return Ledger.read(workspace, (ledger) => {
    if (ledger.runs.get(run)) return ledger.trials.ofRun(run);
    throw new InputError(`${workspace.root} has no run ${run}. \`touchstone runs\` lists them.`);
  });
}
