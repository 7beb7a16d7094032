import { type Command, Option } from "commander";
import { RUN_FILE } from "../../../analysis/run/tasks.js";
import { WorkError } from "../../../engine/errors.js";
import { ROW_FORMATS, type RowFormat } from "../../../engine/rows/output/row-schema.js";
import { defineCommand, workspaceOf } from "../options/command.js";
import { type ExecutorOptions, openExecutor, withClusterOptions } from "../options/executor-options.js";
import { print, printJson, warn } from "../terminal/output.js";

interface Options extends ExecutorOptions {
  readonly out?: string;
  readonly format: RowFormat;
  readonly json?: boolean;
}

const command = defineCommand(
  "run",
  "Compute an experiment's rows and metrics. A rerun skips the files that are done.",
  "run experiments/starter.yaml",
  "run experiments/starter.yaml --format csv --out results --workers 4",
)
  .argument("<experiment>", "the experiment's YAML file")
  .option(
    "--out <dir>",
    "the folder or s3:// URL for rows, metrics and the manifest (default: runs/<id> in the workspace)",
  )
  .addOption(
    new Option("--format <format>", "the format of the rows").choices(ROW_FORMATS).default("parquet"),
  )
  .option("--json", "print the result as JSON");

export default withClusterOptions(command).action(async (path: string, options: Options, self: Command) => {
  const workspace = workspaceOf(self);
  const executor = await openExecutor(options, workspace, RUN_FILE);
  const [{ loadExperiment }, { outputFolder, runInWorkspace }, { Progress }, views] = await Promise.all([
    import("../../../engine/experiment/load-experiment.js"),
    import("../../../agent/harness/run-in-workspace.js"),
    import("../terminal/progress.js"),
    import("../views/run-report.js"),
  ]);

  const progress = new Progress({ label: "Replaying", unit: "records" });
  const stop = new AbortController();
  const interrupt = (): void => stop.abort(new WorkError("Stopped. A rerun skips the files that are done."));
  process.once("SIGINT", interrupt).once("SIGTERM", interrupt);
  let result;
  try {
    const experiment = await loadExperiment(path);
    result = await runInWorkspace({
      experiment,
      workspace,
      executor,
      out: outputFolder(workspace, experiment, options.out),
      format: options.format,
      signal: stop.signal,
      onProgress: ({ fraction, records, filesDone, files }) =>
        progress.update({ fraction, count: records, detail: `${filesDone}/${files} files` }),
    });
  } finally {
    progress.stop();
    await executor.close();
  }

  result.warnings.forEach(warn);
  if (options.json) printJson(views.runReport(result, process.uptime()));
  else print(views.formatRun(result, process.uptime()));
  if (result.failure) throw result.failure;
});
