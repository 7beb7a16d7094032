import { existsSync, realpathSync, statSync } from "node:fs";
import { dirname } from "node:path";
import { installedPath } from "../../engine/installation.js";
import { resolveLocation } from "../../engine/storage/list-files.js";
import { type Workspace, workspaceAt } from "../../engine/workspace.js";
import { ledgerPath } from "../ledger/ledger-path.js";

const STICKY_BIT = 0o1000;

export interface FoundWorkspace {
  readonly workspace: Workspace;
  /** For the user, when the workspace is not the current folder. */
  readonly notice?: string;
  /** For the user, when the experiment's own ledger is passed over. */
  readonly warning?: string;
}

/**
 * The workspace for a user who has named none. A second ledger would start the error budget and the count of
 * openings again, so a current folder without one gives way to the workspace around the experiment, or around itself.
 */
export function findWorkspace(experimentPath?: string): FoundWorkspace {
  const current = workspaceAt();
  const holder =
    experimentPath === undefined ? undefined : holderOf(resolveLocation(experimentPath), current);
  if (hasLedger(current)) {
    if (!holder || holder.root === current.root || !hasLedger(holder)) return { workspace: current };
    const warning =
      `The experiment is in the workspace ${holder.root}, but the current folder's ledger is used, which knows ` +
      "nothing of that one's error budget, seals and openings. To use that one, go there or name it as the workspace.";
    return { workspace: current, warning };
  }
  const workspace = holder ?? workspaceAround(current.root, current) ?? current;
  if (workspace.root === current.root) return { workspace };
  const held = holder ? "the experiment" : "the current folder";
  return { workspace, notice: `Using the workspace ${workspace.root}, which holds ${held}.` };
}

const hasLedger = (workspace: Workspace): boolean => existsSync(ledgerPath(workspace));

/** The experiment, or a folder on the way to it, may be a link into a workspace or out of one. */
function holderOf(path: string, current: Workspace): Workspace | undefined {
  if (!existsSync(path)) return undefined;
  const holder =
    workspaceAround(dirname(path), current) ?? workspaceAround(dirname(realpathSync(path)), current);
  return holder && workspaceAt(realpathSync(holder.root));
}

function workspaceAround(folder: string, current: Workspace): Workspace | undefined {
  const workspace = workspaceAt(folder);
  const isCurrent = folder === current.root;
  // Anyone could have left a ledger in a folder such as /tmp.
  if (!isCurrent && statSync(folder).mode & STICKY_BIT) return undefined;
  if (isWorkspace(workspace) || (isCurrent && existsSync(workspace.features))) return workspace;
  return folder === dirname(folder) ? undefined : workspaceAround(dirname(folder), current);
}

function isWorkspace(workspace: Workspace): boolean {
  if (hasLedger(workspace)) return true;
  // Touchstone's own folder has features and experiments too.
  if (workspace.root === installedPath()) return false;
  // Any one of these names is common enough elsewhere.
  const { state, features, staging, experiments } = workspace;
  return [state, features, staging, experiments].filter((folder) => existsSync(folder)).length >= 2;
}
