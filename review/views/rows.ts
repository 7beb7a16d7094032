import type { TrainFigures } from "../../agent/proposers/history.js";
import type { Ledger } from "../../agent/ledger/ledger.js";
import type { Trial } from "../../agent/ledger/trial.js";
import { type RunSummary, summaryOf } from "../../agent/loop/summary.js";
import type { ValidationEvidence } from "../../analysis/evidence/evidence.js";
import type { Workspace } from "../../engine/workspace.js";

/** A trial as a table shows it. */
export interface TrialRow extends Pick<
  Trial,
  | "id"
  | "runId"
  | "status"
  | "outcome"
  | "move"
  | "parents"
  | "model"
  | "reason"
  | "tokens"
  | "dollars"
  | "settledAt"
> {
  readonly experiment: string;
  readonly name?: string;
  readonly hypothesis?: string;
  /** The rule of its first finding. */
  readonly rule?: string;
  readonly train?: TrainFigures;
  readonly validation?: Pick<ValidationEvidence, "partial_correlation" | "p_value" | "alpha">;
}

/** It names no path, since a report carries it to other people. */
export type RunRow = Omit<RunSummary, "manifest">;

export function trialRow(ledger: Ledger, trial: Trial): TrialRow {
  const { id, runId, status, outcome, move, parents, model, reason, tokens, dollars, settledAt, train } =
    trial;
  const test = wasValidated(trial) ? ledger.trials.detail(id)?.evidence?.validation : undefined;
  return {
    ...{ id, runId, status, outcome, move, parents, model, reason, tokens, dollars, settledAt, train },
    experiment: ledger.runs.originOf(runId).experimentId,
    name: trial.feature?.id,
    hypothesis: trial.feature?.hypothesis,
    rule: trial.findings.at(0)?.rule,
    validation: test && {
      partial_correlation: test.partial_correlation,
      p_value: test.p_value,
      alpha: test.alpha,
    },
  };
}

export function wasValidated({ outcome }: Trial): boolean {
  return outcome === "passed" || outcome === "failed_validation";
}

export function trialRows(ledger: Ledger, runId?: number): TrialRow[] {
  const runIds = runId === undefined ? ledger.runs.list().map(({ id }) => id) : [runId];
  return runIds.flatMap((id) => ledger.trials.ofRun(id)).map((trial) => trialRow(ledger, trial));
}

export function runRows(workspace: Workspace, ledger: Ledger): RunRow[] {
  return ledger.runs
    .list()
    .filter(({ id }) => ledger.runs.setups(id).length > 0)
    .map((run) => ({ ...summaryOf(workspace, ledger, run), manifest: undefined }));
}
