import { existsSync } from "node:fs";
import type { SealedPeriod } from "../../analysis/splits/seals.js";
import type { Workspace } from "../../engine/workspace.js";
import { ledgerPath } from "./ledger-path.js";

/** What research has sealed. A workspace with no ledger is spared loading SQLite. */
export async function readSeals(workspace: Workspace): Promise<SealedPeriod[]> {
  if (!existsSync(ledgerPath(workspace))) return [];
  const { Ledger } = await import("./ledger.js");
  return Ledger.read(workspace, ({ data }) => data.sealed());
}
