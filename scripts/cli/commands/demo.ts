import { resolve } from "node:path";
import type { Command } from "commander";
import { defineCommand, namedWorkspace } from "../options/command.js";
import { type ExecutorOptions, withExecutorOptions } from "../options/executor-options.js";

export default withExecutorOptions(
  defineCommand(
    "demo",
    "Run the whole research loop on a synthetic market, in a new workspace. It needs no key and no download.",
    "demo",
  ),
)
  .option("--json", "print the summary as JSON, as research does")
  .action(async (options: ExecutorOptions & { json?: boolean }, command: Command) => {
    const { runDemo } = await import("../actions/run-demo.js");
    const named = namedWorkspace(command);
    await runDemo(resolve(named ?? "."), named !== undefined, options);
  });
