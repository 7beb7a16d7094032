#!/usr/bin/env node
import { unsupportedNode } from "../engine/supported-node.js";

// Nothing else is loaded first, since an old Node could not parse it.
const unsupported = unsupportedNode(process.versions.node);
if (unsupported) {
  process.stderr.write(`error: ${unsupported}\n`);
  process.exit(1);
}

// A reader such as `head` may close the pipe as soon as it has seen enough.
process.stdout.on("error", (error: NodeJS.ErrnoException) => {
  if (error.code !== "EPIPE") throw error;
  process.exit();
});

const { reportFailure } = await import("./cli/terminal/failure.js");
const { createProgram } = await import("./cli/program.js");
try {
  await (await createProgram(process.argv.slice(2))).parseAsync();
} catch (error) {
  process.exitCode = reportFailure(error, process.argv.includes("--debug"));
}
