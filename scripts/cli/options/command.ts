import { existsSync } from "node:fs";
import { dirname } from "node:path";
import { Command, InvalidArgumentError } from "commander";
import { type Workspace, workspaceAt } from "../../../engine/workspace.js";
import { warn } from "../terminal/output.js";

/** A command whose help ends with an example. */
export function defineCommand(
  name: string,
  description: string,
  ...examples: [string, ...string[]]
): Command {
  const lines = examples.map((example) => `  touchstone ${example}`).join("\n");
  return new Command(name).description(description).addHelpText("after", `\nExample:\n${lines}`);
}

export function workspaceOf(command: Command): Workspace {
  const named = command.optsWithGlobals<{ workspace?: string }>().workspace;
  const workspace = workspaceAt(named);
  const parent = workspaceAt(dirname(workspace.root));
  // Working from `experiments/` by mistake would start a second ledger, with a fresh error budget.
  const isStray =
    named === undefined && Object.values(parent).includes(workspace.root) && existsSync(parent.state);
  if (isStray && parent.root !== workspace.root) {
    warn(
      `The current folder counts as a workspace of its own, without the features and the ledger of ${parent.root}. ` +
        "To use those, go there or add `--workspace ..`.",
    );
  }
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
