import type { Command } from "commander";
import { InputError } from "../../../engine/errors.js";
import { defineCommand, wholeNumber, workspaceOf } from "../options/command.js";
import { print, printJson } from "../terminal/output.js";

export default defineCommand("runs", "List the research runs, or one run's trials.", "runs", "runs 3")
  .argument("[run]", "a run's number", wholeNumber(1))
  .option("--json", "print JSON")
  .action(async (id: number | undefined, { json }: { json?: boolean }, command: Command) => {
    const { Ledger } = await import("../../../agent/ledger/ledger.js");
    const { summaryOf } = await import("../../../agent/loop/summary.js");
    const { formatRuns, formatSummary } = await import("../views/research-summary.js");
    const { formatTrials, trialJson } = await import("../views/trials.js");
    const workspace = workspaceOf(command);

    Ledger.read(workspace, (ledger) => {
      if (id === undefined) {
        const summaries = ledger.runs.list().map((run) => summaryOf(workspace, ledger, run));
        if (json) return printJson(summaries);
        const none = `${workspace.root} has no runs yet. Start one with \`touchstone research\`.`;
        return print(summaries.length > 0 ? formatRuns(summaries) : none);
      }
      const run = ledger.runs.get(id);
      if (!run) throw new InputError(`${workspace.root} has no run ${id}. \`touchstone runs\` lists them.`);
      const summary = summaryOf(workspace, ledger, run);
      const trials = ledger.trials.ofRun(id);
      if (json) printJson({ ...summary, trial_list: trials.map(trialJson) });
      else print(`${formatTrials(trials)}\n\n${formatSummary(summary)}`);
    });
  });
