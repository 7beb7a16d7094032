import type { Command } from "commander";
import { withStudyOptions } from "../actions/study-command.js";
import { defineCommand } from "../options/command.js";
import { type ExecutorOptions, withExecutorOptions } from "../options/executor-options.js";
import { print, printJson, warn } from "../terminal/output.js";

export default withExecutorOptions(
  defineCommand(
    "forecast",
    "Fit and save the combined model, and say what the promoted features add to it. The test split stays sealed.",
    "forecast experiments/es_december.yaml",
  ),
)
  .argument("<experiment>", "the experiment's YAML file")
  .option("--json", "print the report as JSON")
  .action((path: string, options: ExecutorOptions & { json?: boolean }, command: Command) =>
    withStudyOptions(path, options, command, async (study) => {
      const { fitForecast } = await import("../../../agent/harness/forecast.js");
      const { formatForecast } = await import("../views/forecast-report.js");
      const report = await fitForecast(study);
      report.warnings.forEach(warn);
      if (options.json) printJson(report);
      else print(formatForecast(report, study.experiment.target_unit));
    }),
  );
