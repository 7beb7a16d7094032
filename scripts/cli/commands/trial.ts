import type { Command } from "commander";
import { InputError } from "../../../engine/errors.js";
import { defineCommand, wholeNumber, workspaceOf } from "../options/command.js";
import { print, printJson } from "../terminal/output.js";

export default defineCommand(
  "trial",
  "Show one trial in full: figures, findings, decisions, source, prompt and reply.",
  "trial 17",
)
  .argument("<trial>", "a trial's number", wholeNumber(1))
  .option("--json", "print JSON")
  .action(async (id: number, { json }: { json?: boolean }, command: Command) => {
    const { Ledger } = await import("../../../agent/ledger/ledger.js");
    const { formatTrial, snakeCased, trialJson } = await import("../views/trials.js");
    const workspace = workspaceOf(command);

    Ledger.read(workspace, (ledger) => {
      const trial = ledger.trials.detail(id);
      if (!trial) {
        throw new InputError(
          `${workspace.root} has no finished trial ${id}. \`touchstone runs N\` lists a run's trials.`,
        );
      }
      const proposer = ledger.runs.get(trial.runId)?.proposer ?? "";
      const decisions = ledger.decisions.list().filter(({ trialId }) => trialId === id);
      if (json) printJson({ ...trialJson(trial), proposer, decisions: decisions.map(snakeCased) });
      else print(formatTrial(trial, proposer, decisions));
    });
  });
