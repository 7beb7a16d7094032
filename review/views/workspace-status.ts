import { basename } from "node:path";
import { reviewQueue } from "../../agent/decisions/pending.js";
import { listingOf } from "../../agent/study/baseline-tracker.js";
import { Ledger } from "../../agent/ledger/ledger.js";
import { hashOfFile, stagedPath } from "../../agent/promotion/staging.js";
import { sha256 } from "../../engine/storage/local/hash.js";
import type { Workspace } from "../../engine/workspace.js";

/** The little that a page polls. */
export interface WorkspaceStatus {
  readonly workspace: string;
  /** Changes whenever a page may have. */
  readonly version: string;
  /** The trials that wait for a decision, oldest first. */
  readonly pending: readonly number[];
  readonly running: number;
  /** Of any test split. */
  readonly openings: number;
}

export async function workspaceStatusOf(workspace: Workspace): Promise<WorkspaceStatus> {
  const state = Ledger.read(workspace, (ledger) => ({
    runs: ledger.runs.list().map((run) => ({ ...run, state: ledger.runs.stateOf(run) })),
    pending: reviewQueue(ledger).map(({ id }) => id),
    decisions: ledger.decisions.list().length,
    openings: ledger.data.openings().length,
  }));
  const staged = await Promise.all(state.pending.map((id) => hashOfFile(stagedPath(workspace, id))));
  return {
    workspace: basename(workspace.root),
    version: sha256(JSON.stringify([state, staged, await listingOf(workspace)])),
    pending: state.pending,
    openings: state.openings,
    running: state.runs.filter((run) => run.state === "running").length,
  };
}
