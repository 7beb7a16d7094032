import { existsSync } from "node:fs";
import { type CombinedModel, loadModel, modelPath } from "../../analysis/models/model.js";
import { InputError } from "../../engine/errors.js";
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

/** The model that the experiment's `forecast` key asks for as a column. */
export async function requestedModel(
  workspace: Workspace,
  { id, forecast }: Experiment,
): Promise<CombinedModel | undefined> {
  if (!forecast) return undefined;
  const path = forecast === true ? modelPath(workspace, id) : forecast;
  if (existsSync(path)) return loadModel(path);
  throw new InputError(
    `\`forecast\` asks for the model ${path}, which does not exist. \`touchstone forecast\` fits it.`,
  );
}
