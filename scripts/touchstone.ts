#!/usr/bin/env node
import { reportFailure } from "./cli/terminal/failure.js";
import { createProgram } from "./cli/program.js";

// A reader such as `head` may close the pipe as soon as it has seen enough.
process.stdout.on("error", (error: NodeJS.ErrnoException) => {
  if (error.code !== "EPIPE") throw error;
  process.exit();
});

try {
  await (await createProgram(process.argv.slice(2))).parseAsync();
} catch (error) {
  process.exitCode = reportFailure(error, process.argv.includes("--debug"));
}
