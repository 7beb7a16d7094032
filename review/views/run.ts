import { Ledger } from "../../agent/ledger/ledger.js";
import type { Experiment } from "../../engine/experiment/experiment.js";
import type { Workspace } from "../../engine/workspace.js";
import { NotFound } from "./not-found.js";
import { type RunRow, runRows, type TrialRow, trialRows } from "./rows.js";

export interface RunTrial extends TrialRow {
  /** The score that it needed for a validation test. That rises with the number of candidates. */
  readonly screen: number;
}

export interface RunView {
  readonly summary: RunRow;
  readonly limits: Pick<Experiment["research"], "trials" | "max_tokens" | "max_dollars" | "promotion">;
  readonly horizonS: number;
  readonly trials: readonly RunTrial[];
}

/** With no `id`, the latest run. */
export function runView(workspace: Workspace, id?: number): RunView {
  return Ledger.read(workspace, (ledger) => {
    const summary = runRows(workspace, ledger).findLast(({ run }) => id === undefined || run === id);
    const setup = summary && ledger.runs.setups(summary.run).at(-1);
    if (!summary || !setup) {
      throw new NotFound(
        id === undefined
          ? `${workspace.root} has no research run. Start one with \`touchstone research\`, or name another folder with --workspace.`
          : `There is no run ${id}. \`touchstone runs\` lists them.`,
      );
    }
    const { research, evidence, target_s } = setup.experiment;
    const { trials, max_tokens, max_dollars, promotion } = research;
    const bars = ledger.trials.trainBars(summary.run);
    let screen = evidence.min_train_t;
    return {
      summary,
      limits: { trials, max_tokens, max_dollars, promotion },
      horizonS: target_s[0],
      trials: trialRows(ledger, summary.run).map((row) => ({
        ...row,
        screen: (screen = bars.get(row.id) ?? screen),
      })),
    };
  });
}
