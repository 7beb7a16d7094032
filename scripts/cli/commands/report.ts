import { join, resolve } from "node:path";
import type { Command } from "commander";
import { InputError, messageOf } from "../../../engine/errors.js";
import { writeFileAtomically } from "../../../engine/storage/atomic-file.js";
import { defineCommand, wholeNumber, workspaceOf } from "../options/command.js";
import { type ExecutorOptions, openExecutor, withExecutorOptions } from "../options/executor-options.js";
import { print, printJson, warn } from "../terminal/output.js";

interface Options extends ExecutorOptions {
  readonly out?: string;
  readonly json?: boolean;
}

export default withExecutorOptions(
  defineCommand(
    "report",
    "Write a research run as one self-contained HTML file.",
    "report",
    "report 3 --out es.html",
  ),
)
  .argument("[run]", "the run's number (default: the latest)", wholeNumber(1))
  .option("--out <file>", "where to write it (default: runs/research.N.html)")
  .option("--json", "print the run's number and the file's path as JSON")
  .action(async (runId: number | undefined, options: Options, command: Command) => {
    if (options.out !== undefined && !/\.html?$/i.test(options.out)) {
      throw new InputError(`--out ${options.out} does not end in .html. Name an HTML file.`);
    }
    const { FeatureScopes } = await import("../../../review/data/feature-scopes.js");
    const { gatherReport, reportHtml } = await import("../../../review/report.js");
    const workspace = workspaceOf(command);
    const executor = await openExecutor(options, workspace);
    const report = await gatherReport(new FeatureScopes(workspace, executor), runId).finally(() =>
      executor.close(),
    );
    report.warnings.forEach(warn);
    if (report.modelProblem) warn(`The report has no model. ${report.modelProblem}`);
    report.trading?.problems.forEach(warn);
    for (const { subject, drawn, problem } of report.features) {
      drawn?.sheet.failures.forEach(warn);
      if (problem) warn(`${subject.name} has no tear sheet. ${problem}`);
    }
    const { run } = report.run.summary;
    const path = resolve(options.out ?? join(workspace.runs, `research.${run}.html`));
    await writeFileAtomically(path, await reportHtml(report)).catch((cause: unknown) => {
      throw new InputError(`${path} cannot be written: ${messageOf(cause)}. Choose another with --out.`, {
        cause,
      });
    });
    if (options.json) printJson({ run, path });
    else print(path);
  });
