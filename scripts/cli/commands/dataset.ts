import type { Command } from "commander";
import { counted, formatWhole } from "../../../engine/text/numbers.js";
import { withStudyOptions } from "../actions/study-command.js";
import { defineCommand } from "../options/command.js";
import { type ExecutorOptions, withExecutorOptions } from "../options/executor-options.js";
import { shortPath } from "../terminal/format.js";
import { print, printJson, warn } from "../terminal/output.js";

export default withExecutorOptions(
  defineCommand(
    "dataset",
    "Write the rows of train and validation as one table for Python, with `split` and `symbol`. The test split stays sealed.",
    "dataset experiments/es_december.yaml --out es.parquet",
  ),
)
  .argument("<experiment>", "the experiment's YAML file")
  .requiredOption("--out <file>", "where to write it: a .parquet or .csv file")
  .option("--json", "print the table's path, columns and row counts as JSON")
  .action((path: string, options: ExecutorOptions & { out: string; json?: boolean }, command: Command) =>
    withStudyOptions(path, options, command, async (study) => {
      const { dataset } = await import("../../../agent/harness/dataset.js");
      const { describePeriod } = await import("../../../analysis/splits/splits.js");
      const report = await dataset({ ...study, out: options.out });
      report.warnings.forEach(warn);
      if (options.json) return printJson(report);
      const { rows, columns, splits } = report;
      print(
        `${shortPath(report.path)}: ${counted(rows.train, "train row")} and ${formatWhole(rows.validation)} ` +
          `validation rows, in ${counted(columns.length, "column")}.\nSealed, and left out: ${describePeriod(splits.test)}`,
      );
    }),
  );
