import type { Command } from "commander";
import { defineCommand, workspaceOf } from "../options/command.js";
import { openExecutor } from "../options/executor-options.js";
import { print, printJson, warn } from "../terminal/output.js";

export default defineCommand(
  "assess",
  "Check that a feature module is safe and sound, and say how to fix it if not.",
  "assess staging/my_feature.ts",
  "assess staging/my_feature.ts --promote",
)
  .argument("<file>", "the module's TypeScript source")
  .option("--promote", "if it is accepted, add it to the workspace's features")
  .option("--json", "print the verdict as JSON")
  .action(async (file: string, flags: { promote?: boolean; json?: boolean }, command: Command) => {
    const { MICRO_TESTS } = await import("../../../sandbox/micro/task.js");
    const workspace = workspaceOf(command);
    const executor = await openExecutor({ workers: 1 }, workspace, MICRO_TESTS);
    try {
      const { assessFile } = await import("../../../agent/decisions/assess-file.js");
      const { formatAssessment } = await import("../views/assessment.js");
      const assessment = await assessFile({ workspace, executor }, file, flags);
      const { accepted, findings, module } = assessment.verdict;
      const facts = { id: module?.id, source_hash: module?.sourceHash, promoted_to: assessment.promotedTo };
      if (flags.json) printJson({ accepted, findings, ...facts });
      else print(formatAssessment(file, assessment));
      if (assessment.source.includes("\ufffd")) {
        warn(
          `${file} has bytes that are not UTF-8, which were read as \ufffd. Save it as UTF-8 to keep them.`,
        );
      }
      if (!accepted) process.exitCode = 1;
    } finally {
      await executor.close();
    }
  });
