import type { Command } from "commander";
import type * as Decide from "../../../agent/decisions/decide.js";
import type { DecisionContext } from "../../../agent/decisions/decision-context.js";
import type { Decision } from "../../../agent/ledger/decisions.js";
import { workspaceOf } from "../options/command.js";
import { openExecutor } from "../options/executor-options.js";
import { print, printJson } from "../terminal/output.js";

interface Options {
  readonly reason: string;
  readonly hash?: string;
  readonly by?: string;
  readonly json?: boolean;
}

type Action<Subject> = (
  decide: typeof Decide,
  context: DecisionContext,
  subject: Subject,
  options: Options,
) => Promise<Decision>;

/** Finishes a command that takes one argument and records one decision. */
export function decisionCommand<Subject>(command: Command, act: Action<Subject>): Command {
  return command
    .option("--by <name>", "who decided (default: your account's name)")
    .option("--json", "print the decision as JSON")
    .action(async (subject: Subject, options: Options) => {
      const decide = await import("../../../agent/decisions/decide.js");
      const { formatDecision, snakeCased } = await import("../views/trials.js");
      const workspace = workspaceOf(command);
      const executor = await openExecutor({ workers: 1 }, workspace);
      try {
        const decision = await act(decide, { workspace, executor, who: options.by }, subject, options);
        if (options.json) printJson(snakeCased(decision));
        else print(formatDecision(decision));
      } finally {
        await executor.close();
      }
    });
}
