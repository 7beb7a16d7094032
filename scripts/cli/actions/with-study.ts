import type { Command } from "commander";
import { openStudy, type Study } from "../../../agent/study/study.js";
import { loadExperiment } from "../../../engine/experiment/load-experiment.js";
import { MICRO_TESTS } from "../../../sandbox/micro/task.js";
import { workspaceOf } from "../options/command.js";
import { type ExecutorOptions, openExecutor } from "../options/executor-options.js";
import { warn } from "../terminal/output.js";

/** Lends `work` an experiment opened for research, once its warnings are printed. */
export async function withStudy(
  path: string,
  options: ExecutorOptions,
  command: Command,
  work: (study: Study) => Promise<void>,
): Promise<void> {
  const experiment = await loadExperiment(path);
  const workspace = workspaceOf(command);
  const executor = await openExecutor(options, workspace, MICRO_TESTS);
  let study: Study | undefined;
  try {
    study = await openStudy({ experiment, workspace, executor });
    study.warnings.forEach(warn);
    await work(study);
  } finally {
    study?.close();
    await executor.close();
  }
}
