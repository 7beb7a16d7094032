import { existsSync } from "node:fs";
import { join } from "node:path";
import type { Workspace } from "../../engine/workspace.js";
import type { Decision, NewDecision } from "../ledger/decisions.js";
import type { Ledger } from "../ledger/ledger.js";
import { hashOfFile } from "../promotion/staging.js";

/** Whether `features/` is as this decision leaves it. */
async function shows(workspace: Workspace, ledger: Ledger, decision: Decision): Promise<boolean> {
  const file = `${decision.featureId}.ts`;
  const isRetired = existsSync(join(workspace.features, "retired", file));
  switch (decision.kind) {
    case "approve":
      return (await hashOfFile(join(workspace.features, file))) === decision.sourceHash;
    case "reject":
      return false;
    case "retire":
      return isRetired;
    case "restore":
      return !isRetired;
    case "undo": {
      const undone = ledger.decisions.list().find(({ id }) => id === decision.undoes);
      return undone !== undefined && undone.kind !== "reject" && !(await shows(workspace, ledger, undone));
    }
  }
}

/** Keeps or drops each decision that a kill cut short, as the files say. The caller holds the lock. */
export async function reconcile(workspace: Workspace, ledger: Ledger): Promise<void> {
  for (const decision of ledger.decisions.unfinished()) {
    if (await shows(workspace, ledger, decision)) ledger.decisions.confirm(decision.id);
    else ledger.decisions.drop(decision.id);
  }
}

/**
 * Files and the ledger cannot change in one step, so the intention is recorded first: whenever the
 * process dies, `reconcile` can make them agree. The caller holds the lock.
 */
export async function commitDecision(
  ledger: Ledger,
  intention: NewDecision,
  changeFiles: () => Promise<unknown>,
): Promise<Decision> {
  const decision = ledger.decisions.begin(intention);
  try {
    await changeFiles();
  } catch (error) {
    ledger.decisions.drop(decision.id);
    throw error;
  }
  ledger.decisions.confirm(decision.id);
  return decision;
}
