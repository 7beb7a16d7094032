import type { Command } from "commander";
import type { StudyOptions } from "../../../agent/study/study.js";
import { workspaceOf } from "../options/command.js";
import { type ExecutorOptions, openExecutor } from "../options/executor-options.js";

/** Lends a command its experiment, workspace and workers. */
export async function withStudyOptions(
  path: string,
  options: ExecutorOptions,
  command: Command,
  act: (study: StudyOptions) => Promise<void>,
): Promise<void> {
  const { loadExperiment } = await import("../../../engine/experiment/load-experiment.js");
  const experiment = await loadExperiment(path);
  const workspace = workspaceOf(command);
  const executor = await openExecutor(options, workspace);
  try {
    await act({ experiment, workspace, executor });
  } finally {
    await executor.close();
  }
}
