import { join } from "node:path";
import type { ReplayFilesOptions } from "../../analysis/run/replay-files.js";
import { runExperiment, type RunOptions, type RunResult } from "../../analysis/run/run-experiment.js";
import type { Experiment } from "../../engine/experiment/experiment.js";
import { listDataFiles } from "../../engine/experiment/list-data-files.js";
import { resolveLocation } from "../../engine/storage/list-files.js";
import type { Workspace } from "../../engine/workspace.js";
import { openRegistry } from "../../sandbox/open-registry.js";
import { requestedModel } from "../forecast/saved-model.js";
import { readSeals } from "../ledger/read-seals.js";

export type RunControl = Omit<ReplayFilesOptions, "executor">;

export interface WorkspaceRunOptions extends Omit<RunOptions, "files" | "registry" | "model" | "seals"> {
  readonly workspace: Workspace;
}

export function outputFolder(workspace: Workspace, experiment: Experiment, out?: string): string {
  return resolveLocation(out ?? join(workspace.runs, experiment.id));
}

/** Runs an experiment on a workspace's registry, under the seals in its ledger. */
export async function runInWorkspace({ workspace, ...options }: WorkspaceRunOptions): Promise<RunResult> {
  const model = await requestedModel(workspace, options.experiment);
  const files = await listDataFiles(options.experiment);
  const registry = await openRegistry(workspace, options.executor);
  return runExperiment({ ...options, files, registry, model, seals: await readSeals(workspace) });
}
