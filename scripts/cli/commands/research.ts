import type { Command } from "commander";
import { MICRO_TESTS } from "../../../sandbox/micro/task.js";
import { defineCommand, wholeNumber, workspaceOf } from "../options/command.js";
import { type ExecutorOptions, openExecutor, withClusterOptions } from "../options/executor-options.js";

interface Options extends ExecutorOptions {
  readonly resume?: boolean;
  readonly trials?: number;
  readonly json?: boolean;
}

export default withClusterOptions(
  defineCommand(
    "research",
    "Propose, check and measure features, and promote those that add out-of-sample evidence.",
    "research experiments/es.yaml",
    "research experiments/es.yaml --resume --trials 200",
  ),
)
  .argument("<experiment>", "an experiment's YAML file")
  .option("--resume", "continue the experiment's latest run")
  .option("--trials <n>", "the run's total, in place of the experiment's", wholeNumber(1))
  .option("--json", "print the summary as JSON")
  .action(async (path: string, options: Options, command: Command) => {
    const { loadExperiment } = await import("../../../engine/experiment/load-experiment.js");
    const experiment = await loadExperiment(path);
    const { resume, trials, json } = options;
    const workspace = workspaceOf(command);
    const executor = await openExecutor(options, workspace, MICRO_TESTS);
    try {
      const { runResearch } = await import("../actions/run-research.js");
      await runResearch({ experiment, workspace, executor, resume, trials, json });
    } finally {
      await executor.close();
    }
  });
