import { inspect } from "node:util";
import { CommanderError } from "commander";
import { InputError, messageOf, WorkError } from "../../../engine/errors.js";
import { printable } from "./output.js";

/** Tells the user what went wrong, and returns the exit status. */
export function reportFailure(error: unknown, debug: boolean): number {
  // Commander has already printed its own message.
  if (error instanceof CommanderError) return error.exitCode === 0 ? 0 : 2;

  const expected = error instanceof InputError || error instanceof WorkError;
  const hint = expected ? "" : "\nRun again with --debug to see where this happened.";
  process.stderr.write(`error: ${printable(debug ? inspect(error) : messageOf(error) + hint)}\n`);
  return error instanceof InputError ? 2 : 1;
}
