import type { Command } from "commander";
import { defineCommand, workspaceOf } from "../options/command.js";
import { openExecutor } from "../options/executor-options.js";
import { print, printJson, warn } from "../terminal/output.js";

export default defineCommand("features", "List the registry: the built-in features and your own.", "features")
  .option("--json", "print the list as JSON")
  .action(async (flags: { json?: boolean }, command: Command) => {
    const { openRegistry } = await import("../../../sandbox/open-registry.js");
    const { describeFeatures, formatFeatures } = await import("../views/feature-list.js");
    const workspace = workspaceOf(command);
    const executor = await openExecutor({}, workspace);
    const registry = await openRegistry(workspace, executor).finally(() => executor.close());
    if (flags.json) printJson(describeFeatures(registry.list()));
    else print(formatFeatures(registry.list()));
    for (const { path, reasons } of registry.problems)
      warn(`${path} is left out:\n  ${reasons.join("\n  ")}`);
  });
