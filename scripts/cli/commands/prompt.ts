import type { Command } from "commander";
import type { Workspace } from "../../../engine/workspace.js";
import { defineCommand, workspaceOf } from "../options/command.js";
import { openExecutor } from "../options/executor-options.js";
import { print, printJson, warn } from "../terminal/output.js";

async function contextFor(path: string | undefined, workspace: Workspace): Promise<string> {
  const { registryContext, studyContext } = await import("../../../agent/tools/context.js");
  const executor = await openExecutor({}, workspace);
  try {
    if (path === undefined) {
      const { openRegistry } = await import("../../../sandbox/open-registry.js");
      return registryContext(await openRegistry(workspace, executor));
    }
    const { loadExperiment } = await import("../../../engine/experiment/load-experiment.js");
    const { openStudy } = await import("../../../agent/study/study.js");
    const study = await openStudy({ experiment: await loadExperiment(path), workspace, executor });
    const { Explorer } = await import("../../../agent/tools/explorer.js");
    study.warnings.forEach((warning) => warn(warning));
    return await studyContext(new Explorer(study, warn)).finally(() => study.close());
  } finally {
    await executor.close();
  }
}

export default defineCommand(
  "prompt",
  "Print the context that a model needs to write a feature.",
  "prompt",
  "prompt experiments/es.yaml",
)
  .argument("[experiment]", "adds its data's character, its brief, the scan and the trials so far")
  .option("--json", "print {prompt} as JSON")
  .action(async (path: string | undefined, options: { json?: boolean }, command: Command) => {
    const prompt = await contextFor(path, workspaceOf(command));
    if (options.json) printJson({ prompt });
    else print(prompt);
  });
