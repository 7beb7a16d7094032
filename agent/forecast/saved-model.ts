import { existsSync } from "node:fs";
import { memberModel } from "../../analysis/models/member-model.js";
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
  return existsSync(path) ? loadFor(experiment, path) : undefined;
}

/** The model that the experiment's `forecast` key asks for as a column. */
export async function requestedModel(
  workspace: Workspace,
  experiment: Experiment,
): Promise<CombinedModel | undefined> {
  const { id, forecast } = experiment;
  if (!forecast) return undefined;
  const path = forecast === true ? modelPath(workspace, id) : forecast;
  if (existsSync(path)) return loadFor(experiment, path);
  throw new InputError(
    `\`forecast\` asks for the model ${path}, which does not exist. \`touchstone forecast\` fits it.`,
  );
}

/** An experiment on one member of a pool gets that member's share of the pool's model. */
async function loadFor({ instrument, instruments }: Experiment, path: string): Promise<CombinedModel> {
  const model = await loadModel(path);
  return instruments ? model : memberModel(model, instrument);
}
