import type { Command } from "commander";
import { withStudyOptions } from "../actions/study-command.js";
import { defineCommand } from "../options/command.js";
import { type ExecutorOptions, withExecutorOptions } from "../options/executor-options.js";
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
  .action((path: string, options: ExecutorOptions & { json?: boolean }, command: Command) =>
    withStudyOptions(path, options, command, async (study) => {
      const { holdout } = await import("../../../agent/harness/holdout.js");
      const { formatHoldout } = await import("../views/holdout-report.js");
      const report = await holdout(study);
      report.warnings.forEach(warn);
      if (options.json) printJson(report);
      else print(formatHoldout(report));
    }),
  );
