import type { Command } from "commander";
import { workspaceAt } from "../../../engine/workspace.js";
import { defineCommand, namedWorkspace } from "../options/command.js";
import { print, printJson } from "../terminal/output.js";

export default defineCommand(
  "init",
  "Make a workspace with a starter experiment and editor types. It overwrites none of your files.",
  "init my-research",
)
  .argument("[dir]", "the folder to set up (default: the current one)")
  .option("--json", "print the result as JSON")
  .action(async (directory: string | undefined, options: { json?: boolean }, command: Command) => {
    const { initWorkspace } = await import("../../../engine/experiment/init-workspace.js");
    const { formatInit } = await import("../views/init-summary.js");
    const workspace = workspaceAt(directory ?? namedWorkspace(command));
    const result = await initWorkspace(workspace);
    if (options.json) printJson({ workspace: workspace.root, ...result });
    else print(formatInit(workspace, result));
  });
