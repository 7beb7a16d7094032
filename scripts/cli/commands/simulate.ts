import type { Command } from "commander";
import { defineCommand, workspaceOf } from "../options/command.js";
import { type ExecutorOptions, openExecutor, withExecutorOptions } from "../options/executor-options.js";
import { print, printJson, warn } from "../terminal/output.js";

export default withExecutorOptions(
  defineCommand(
    "simulate",
    "Trade the experiment's `trading.signal` on the validation split, after spread, fees and latency.",
    "simulate experiments/es_december.yaml",
  ),
)
  .argument("<experiment>", "the experiment's YAML file")
  .option("--json", "print the result as JSON")
  .action(async (path: string, options: ExecutorOptions & { json?: boolean }, command: Command) => {
    const { loadExperiment } = await import("../../../engine/experiment/load-experiment.js");
    const { simulate } = await import("../../../agent/harness/simulate.js");
    const { formatSimulation } = await import("../views/simulation-report.js");
    const { Progress } = await import("../terminal/progress.js");
    const experiment = await loadExperiment(path);
    const workspace = workspaceOf(command);
    const executor = await openExecutor(options, workspace);
    const progress = new Progress({ label: "Trading", unit: "files" });
    try {
      const simulation = await simulate({
        ...{ experiment, workspace, executor },
        onProgress: (count, files) => progress.update({ fraction: count / files, count }),
      }).finally(() => progress.stop());
      simulation.warnings.forEach(warn);
      if (options.json) printJson(simulation);
      else print(formatSimulation(simulation, workspace));
    } finally {
      await executor.close();
    }
  });
