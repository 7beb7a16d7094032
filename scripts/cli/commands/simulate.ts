import type { Command } from "commander";
import { withStudyOptions } from "../actions/study-command.js";
import { defineCommand } from "../options/command.js";
import { type ExecutorOptions, withExecutorOptions } from "../options/executor-options.js";
import { print, printJson, warn } from "../terminal/output.js";

export default withExecutorOptions(
  defineCommand(
    "simulate",
    "Trade the experiment's `trading.signal` on the validation split, after spread, fees and latency.",
    "simulate experiments/es_december.yaml",
    "simulate experiments/es_december.yaml --predictions boosted.parquet",
  ),
)
  .argument("<experiment>", "the experiment's YAML file")
  .option(
    "--predictions <file>",
    "trade a Parquet or CSV file of ts_recv and prediction in place of the signal",
  )
  .option("--json", "print the result as JSON")
  .action(
    (path: string, options: ExecutorOptions & { json?: boolean; predictions?: string }, command: Command) =>
      withStudyOptions(path, options, command, async (study) => {
        const { simulate } = await import("../../../agent/harness/simulate.js");
        const { formatSimulation } = await import("../views/simulation-report.js");
        const { Progress } = await import("../terminal/progress.js");
        const progress = new Progress({ label: "Trading", unit: "files" });
        const simulation = await simulate({
          ...study,
          predictions: options.predictions,
          onProgress: (count, files) => progress.update({ fraction: count / files, count }),
        }).finally(() => progress.stop());
        simulation.warnings.forEach(warn);
        if (options.json) printJson(simulation);
        else print(formatSimulation(simulation, study.workspace));
      }),
  );
