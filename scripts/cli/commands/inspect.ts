import { stat } from "node:fs/promises";
import type { Command } from "commander";
import { defineCommand, workspaceOf } from "../options/command.js";
import { type ExecutorOptions, openExecutor, withExecutorOptions } from "../options/executor-options.js";
import { type ReadFlags, readOptionsFrom, withReadFlags } from "../options/read-options.js";
import { print, printJson, warn } from "../terminal/output.js";

type Flags = ReadFlags & ExecutorOptions & { readonly json?: boolean };

const command = defineCommand(
  "inspect",
  "Show what a data file holds, or how much of each day of an experiment's data is usable.",
  "inspect data/esh4.mbo.dbn.zst",
  "inspect experiments/starter.yaml",
);

export default withExecutorOptions(
  withReadFlags(command, "a data file in any supported format, or an experiment"),
)
  .option("--json", "print the report as JSON")
  .action((file: string, flags: Flags, self: Command) =>
    /\.ya?ml$/i.test(file) ? inspectExperiment(file, flags, self) : inspectData(file, flags),
  );

async function inspectData(file: string, flags: Flags): Promise<void> {
  const { inspectFile } = await import("../../../engine/replay/inspect-file.js");
  const { formatFileReport } = await import("../views/file-report.js");
  const { Progress } = await import("../terminal/progress.js");
  const options = await readOptionsFrom(flags);
  const size = (await stat(file).catch(() => undefined))?.size ?? 0;
  const progress = new Progress({ label: "Reading", unit: "records" });
  const report = await inspectFile(file, options, ({ bytes, records }) =>
    progress.update({ fraction: bytes / size, count: records }),
  ).finally(() => progress.stop());
  if (flags.json) printJson(report);
  else print(formatFileReport(report));
}

async function inspectExperiment(path: string, flags: Flags, self: Command): Promise<void> {
  const [{ loadExperiment }, { listDataFiles }, { healthReport }, { formatHealthReport }] = await Promise.all(
    [
      import("../../../engine/experiment/load-experiment.js"),
      import("../../../engine/experiment/list-data-files.js"),
      import("../../../analysis/splits/health-report.js"),
      import("../views/health-report.js"),
    ],
  );
  const { instrument, publisher, strict } = flags;
  const given = Object.entries({ instrument, publisher, strict }).filter(([, value]) => value !== undefined);
  const experiment = await loadExperiment(path, Object.fromEntries(given));
  const files = await listDataFiles(experiment);
  const executor = await openExecutor(flags, workspaceOf(self));
  const report = await healthReport({ experiment, files, executor }).finally(() => executor.close());
  report.warnings.forEach(warn);
  if (flags.json) printJson(report);
  else print(formatHealthReport(report));
}
