import { nextAlpha, type Spending } from "../../analysis/evidence/error-budget.js";
import type { Splits } from "../../analysis/splits/splits.js";
import type { Workspace } from "../../engine/workspace.js";
import type { Ledger } from "../ledger/ledger.js";
import type { Run, StopReason } from "../ledger/runs.js";
import type { Status } from "../ledger/trial.js";
import { manifestPath } from "../manifest/research-manifest.js";

/** A run's totals, over all of its resumptions. It is printed as JSON, hence its keys. */
export interface RunSummary {
  readonly run: number;
  readonly experiment: string;
  readonly proposer: string;
  readonly started_at: string;
  readonly trials: number;
  readonly promoted: readonly string[];
  /** Passed validation, and waiting for a decision. */
  readonly pending: readonly string[];
  readonly stopped_because: StopReason | "running" | "killed";
  readonly statuses: Partial<Record<Status, number>>;
  /** On train. */
  readonly best_score: number | null;
  readonly tokens: number;
  readonly dollars: number;
  readonly seconds: number;
  readonly splits: Splits;
  /** For this run's validation data, over all runs. */
  readonly error_budget: Spending & { readonly total: number; readonly next_alpha: number };
  readonly holdout_openings: number;
  /** What was odd about the data or the baseline, at the latest start. */
  readonly warnings: readonly string[];
  readonly manifest: string;
}

export function summaryOf(workspace: Workspace, ledger: Ledger, run: Run): RunSummary {
  const passed = ledger.trials.passed().filter((trial) => trial.runId === run.id);
  const idsOf = (status: Status): string[] =>
    passed.flatMap((trial) => (trial.status === status && trial.feature ? [trial.feature.id] : []));
  const setups = ledger.runs.setups(run.id);
  const total = setups[setups.length - 1].experiment.evidence.error_budget;
  const spending = ledger.data.spending(run.splits);
  return {
    run: run.id,
    experiment: run.experimentId,
    proposer: run.proposer,
    started_at: run.startedAt,
    trials: run.trials,
    promoted: idsOf("promoted"),
    pending: idsOf("pending"),
    stopped_because: ledger.runs.stateOf(run),
    statuses: ledger.trials.countByStatus(run.id),
    best_score: run.bestScore ?? null,
    tokens: run.tokens,
    dollars: run.dollars,
    seconds: run.seconds,
    splits: run.splits,
    error_budget: { ...spending, total, next_alpha: nextAlpha(total, spending) },
    holdout_openings: ledger.data.openings(run.splits).length,
    warnings: setups[setups.length - 1].warnings ?? [],
    manifest: manifestPath(workspace, run.id),
  };
}
