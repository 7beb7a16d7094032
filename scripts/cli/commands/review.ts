import type { Command } from "commander";
import { defineCommand, wholeNumber, workspaceOf } from "../options/command.js";
import { type ExecutorOptions, openExecutor, withExecutorOptions } from "../options/executor-options.js";
import { note, print } from "../terminal/output.js";

interface Options extends ExecutorOptions {
  readonly port?: number;
  readonly open: boolean;
  readonly by?: string;
}

export default withExecutorOptions(
  defineCommand(
    "review",
    "See the workspace's trials and features in a browser, and decide on them.",
    "review",
    "review --port 8080 --no-open",
  ),
)
  .option(
    "--port <n>",
    "the port on 127.0.0.1; 0 for any (default: 4747, or any if that is taken)",
    wholeNumber(0, 65_535),
  )
  .option("--no-open", "print the address, and open no browser")
  .option("--by <name>", "who decides (default: your account's name)")
  .action(async (options: Options, command: Command) => {
    const { serveReview } = await import("../../../review/server/serve.js");
    const { openBrowser } = await import("../terminal/open-browser.js");
    const workspace = workspaceOf(command);
    const executor = await openExecutor(options, workspace);
    try {
      const server = await serveReview({ workspace, executor, who: options.by }, options.port);
      const stopped = new Promise((stop) =>
        ["SIGINT", "SIGTERM"].forEach((name) => process.once(name, stop)),
      );
      print(server.address);
      note(`Serving ${workspace.root}. The token in the address allows decisions. Ctrl-C stops.`);
      if (options.open) openBrowser(server.address);
      await stopped;
      await server.close();
    } finally {
      await executor.close();
    }
  });
