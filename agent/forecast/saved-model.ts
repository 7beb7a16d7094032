import { existsSync } from "node:fs";
import { type CombinedModel, loadModel, modelPath } from "../../analysis/models/model.js";
import type { Experiment } from "../../engine/experiment/experiment.js";
import type { Workspace } from "../../engine/workspace.js";

/** The model that `forecast` or `holdout` last saved for an experiment, if either has. */
export async function savedModel(
  workspace: Workspace,
  experiment: Experiment,
): Promise<CombinedModel | undefined> {
  const path = modelPath(workspace, experiment.id);
  return existsSync(path) ? loadModel(path) : undefined;
}
