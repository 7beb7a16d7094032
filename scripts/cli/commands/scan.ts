import type { Command } from "commander";
import { defineCommand } from "../options/command.js";
import { type ExecutorOptions, withClusterOptions } from "../options/executor-options.js";
import { print, printJson, warn } from "../terminal/output.js";

interface Options extends ExecutorOptions {
  readonly source?: boolean;
  readonly json?: boolean;
}

export default withClusterOptions(
  defineCommand(
    "scan",
    "Score tens of thousands of features on train, and show the few that stand out. It spends no α.",
    "scan experiments/es.yaml",
  ),
)
  .argument("<experiment>", "an experiment's YAML file")
  .option("--source", "print each find's module too")
  .option("--json", "print the finds as JSON")
  .action(async (path: string, options: Options, command: Command) => {
    const [{ withStudy }, { scanStudy }, { outlookOf }, { formatScan }] = await Promise.all([
      import("../actions/with-study.js"),
      import("../../../agent/study/scan.js"),
      import("../../../agent/study/outlook.js"),
      import("../views/scan-report.js"),
    ]);
    await withStudy(path, options, command, async (study) => {
      const scan = await scanStudy(study);
      const outlook = outlookOf(study);
      scan.warnings.forEach(warn);
      if (!options.json) return print(formatScan(scan, outlook, options.source ?? false));
      printJson({
        recipes_scored: scan.recipesScored,
        finds: scan.finds.map(({ description, ic, t, source }) => ({
          description,
          partial_ic: ic,
          t,
          source,
        })),
        outlook,
        warnings: [...study.warnings, ...scan.warnings],
      });
    });
  });
