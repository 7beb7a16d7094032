import type { Command } from "commander";
import { defineCommand, workspaceOf } from "../options/command.js";
import { type ExecutorOptions, openExecutor, withExecutorOptions } from "../options/executor-options.js";
import { print, printJson, warn } from "../terminal/output.js";

export default withExecutorOptions(
  defineCommand(
    "holdout",
    "Score the promoted features and the combined model on the sealed test split. Each opening is recorded.",
    "holdout experiments/es_december.yaml",
  ),
)
  .argument("<experiment>", "the experiment's YAML file")
  .option("--json", "print the report as JSON")
  .action(async (path: string, options: ExecutorOptions & { json?: boolean }, command: Command) => {
    const { loadExperiment } = await import("../../../engine/experiment/load-experiment.js");
    const { holdout } = await import("../../../agent/harness/holdout.js");
    const { formatHoldout } = await import("../views/holdout-report.js");
    const experiment = await loadExperiment(path);
    const workspace = workspaceOf(command);
    const executor = await openExecutor(options, workspace);
    try {
      const report = await holdout({ experiment, workspace, executor });
      report.warnings.forEach(warn);
      if (options.json) printJson(report);
      else print(formatHoldout(report));
    } finally {
      await executor.close();
    }
  });
