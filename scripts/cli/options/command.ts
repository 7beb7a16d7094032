import { existsSync } from "node:fs";
import { Command, InvalidArgumentError } from "commander";
import { findWorkspace, type FoundWorkspace } from "../../../agent/harness/find-workspace.js";
import { prepareLedger } from "../../../agent/ledger/ledger-path.js";
import { type Workspace, workspaceAt } from "../../../engine/workspace.js";
import { note, warn } from "../terminal/output.js";

/** A command whose help ends with an example. */
export function defineCommand(
  name: string,
  description: string,
  ...examples: [string, ...string[]]
): Command {
  const lines = examples.map((example) => `  touchstone ${example}`).join("\n");
  return new Command(name).description(description).addHelpText("after", `\nExample:\n${lines}`);
}

/** The folder that `--workspace` names, if it is given. */
export function namedWorkspace(command: Command): string | undefined {
  return command.optsWithGlobals<{ workspace?: string }>().workspace;
}

/** The command's argument named `experiment`, if it has one, helps to find the workspace. */
export function workspaceOf(command: Command): Workspace {
  const named = namedWorkspace(command);
  const position = command.registeredArguments.findIndex((argument) => argument.name() === "experiment");
  const experiment = command.processedArgs[position] as string | undefined;
  const { workspace, notice, warning }: FoundWorkspace =
    named === undefined ? findWorkspace(experiment) : { workspace: workspaceAt(named) };
  if (notice) note(notice);
  if (warning) warn(warning);
  if (existsSync(workspace.state)) prepareLedger(workspace, warn);
  return workspace;
}

/** An option parser for whole numbers within bounds. */
export function wholeNumber(least: number, most: number = Number.MAX_SAFE_INTEGER): (text: string) => number {
  return (text) => {
    const value = Number(text);
    if (text.trim() !== "" && Number.isInteger(value) && value >= least && value <= most) return value;
    const range = most === Number.MAX_SAFE_INTEGER ? `of ${least} or more` : `from ${least} to ${most}`;
    throw new InvalidArgumentError(`Give a whole number ${range}.`);
  };
}
