import type { Command } from "commander";
import { MICRO_TESTS } from "../../../sandbox/micro/task.js";
import { defineCommand, workspaceOf } from "../options/command.js";
import { type ExecutorOptions, openExecutor, withClusterOptions } from "../options/executor-options.js";
import { note } from "../terminal/output.js";

export default withClusterOptions(
  defineCommand(
    "submit",
    "Give your own modules the validation test, and promote or queue those that pass. A failure spends α.",
    "submit experiments/es.yaml staging/my_feature.ts",
  ),
)
  .argument("<experiment>", "an experiment's YAML file")
  .argument("<files...>", "the modules' TypeScript sources")
  .option("--json", "print the summary as JSON")
  .action(
    async (
      path: string,
      files: string[],
      options: ExecutorOptions & { json?: boolean },
      command: Command,
    ) => {
      const [{ loadExperiment }, { SUBMIT_PROPOSER }, { listTrials }, { readModules }, { runResearch }] =
        await Promise.all([
          import("../../../engine/experiment/load-experiment.js"),
          import("../../../agent/loop/live-run.js"),
          import("../../../agent/ledger/list-trials.js"),
          import("../actions/read-modules.js"),
          import("../actions/run-research.js"),
        ]);
      const experiment = await loadExperiment(path);
      const candidates = (await readModules(files)).map((source) => ({
        source,
        final: true,
        problem: "The file is empty.",
      }));
      const proposers = [
        { name: SUBMIT_PROPOSER, steersItself: true, propose: () => Promise.resolve(candidates) },
      ];
      const workspace = workspaceOf(command);
      const executor = await openExecutor(options, workspace, MICRO_TESTS);
      try {
        const { run } = await runResearch({
          experiment,
          workspace,
          executor,
          proposers,
          trials: files.length,
          json: options.json,
        });
        listTrials(workspace, run).forEach(
          ({ outcome, reason }, i) => outcome !== "passed" && note(`${files[i]}: ${reason}`),
        );
      } finally {
        await executor.close();
      }
    },
  );
