import type { Command } from "commander";
import { defineCommand } from "../options/command.js";
import { type ExecutorOptions, withClusterOptions } from "../options/executor-options.js";
import { print, printJson } from "../terminal/output.js";

interface Options extends ExecutorOptions {
  readonly full?: boolean;
  readonly json?: boolean;
}

export default withClusterOptions(
  defineCommand(
    "evaluate",
    "Check modules and score them on train, in one replay. It spends no α.",
    "evaluate experiments/es.yaml staging/*.ts",
  ),
)
  .argument("<experiment>", "an experiment's YAML file")
  .argument("<files...>", "the modules' TypeScript sources")
  .option("--full", "measure even the hopeless on all of train")
  .option("--json", "print the figures as JSON")
  .action(async (path: string, files: string[], options: Options, command: Command) => {
    const [{ withStudy }, { readModules }, { evaluateModules }, { outlookOf }, views] = await Promise.all([
      import("../actions/with-study.js"),
      import("../actions/read-modules.js"),
      import("../../../agent/study/evaluate-modules.js"),
      import("../../../agent/study/outlook.js"),
      import("../views/evaluation.js"),
    ]);
    const sources = await readModules(files);
    await withStudy(path, options, command, async (study) => {
      const evaluated = await evaluateModules(study, sources, { full: options.full });
      const candidates = evaluated.map((each, i) => views.candidateReport(files[i], each));
      const outlook = outlookOf(study);
      if (options.json) printJson({ candidates, outlook, warnings: study.warnings });
      else
        print(
          views.formatEvaluation(
            candidates,
            outlook,
            evaluated.map(({ train }) => train?.figures),
          ),
        );
      if (candidates.some(({ accepted }) => !accepted)) process.exitCode = 1;
    });
  });
