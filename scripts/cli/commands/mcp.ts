import type { Command } from "commander";
import { defineCommand, workspaceOf } from "../options/command.js";
import { type ExecutorOptions, openExecutor, withExecutorOptions } from "../options/executor-options.js";
import { warn } from "../terminal/output.js";

export default withExecutorOptions(
  defineCommand(
    "mcp",
    "Serve the research tools to a coding agent, over standard input and output.",
    "mcp experiments/es.yaml",
  ).argument("[experiment]", "the data to evaluate on; without it, features can only be assessed"),
).action(async (path: string | undefined, options: ExecutorOptions, command: Command) => {
  const { loadExperiment } = await import("../../../engine/experiment/load-experiment.js");
  const { serve } = await import("../../../agent/mcp/serve.js");
  const experiment = path === undefined ? undefined : await loadExperiment(path);
  const workspace = workspaceOf(command);

  const stop = new AbortController();
  for (const name of ["SIGINT", "SIGTERM"]) process.once(name, () => stop.abort());
  const executor = await openExecutor(options, workspace);
  await serve({ experiment, workspace, executor, signal: stop.signal, warn }).finally(() => executor.close());
});
