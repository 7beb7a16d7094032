import { userInfo } from "node:os";
import { InputError } from "../../engine/errors.js";
import type { Executor } from "../../engine/jobs/executor.js";
import type { Workspace } from "../../engine/workspace.js";
import type { Decision, NewDecision } from "../ledger/decisions.js";
import { Ledger } from "../ledger/ledger.js";
import { exclusively } from "../ledger/lock.js";
import { reconcile } from "./commit-decision.js";

const MAX_REASON_LENGTH = 2000;

/** Where a decision is made, and by whom. */
export interface DecisionContext {
  readonly workspace: Workspace;
  readonly executor: Executor;
  /** Left out, it is the account that runs this process. */
  readonly who?: string;
}

export interface DecisionOptions {
  /** That of a rejection or a retirement reaches later prompts. */
  readonly reason?: string;
}

type Signature = Pick<NewDecision, "who" | "reason">;

/** Lends `work` the ledger and a signature, while nobody else changes the registry. */
export async function decide(
  { workspace, who }: DecisionContext,
  options: DecisionOptions,
  work: (ledger: Ledger, signature: Signature) => Promise<Decision>,
): Promise<Decision> {
  const reason = options.reason?.trim() || undefined;
  if (reason && reason.length > MAX_REASON_LENGTH) {
    throw new InputError(`The reason has ${reason.length} characters. Keep it to ${MAX_REASON_LENGTH}.`);
  }
  const ledger = Ledger.open(workspace);
  try {
    return await exclusively(workspace, async () => {
      await reconcile(workspace, ledger);
      return await work(ledger, { who: who?.trim() || accountName(), reason });
    });
  } finally {
    ledger.close();
  }
}

function accountName(): string {
  try {
    return userInfo().username;
  } catch {
    // A container may run under a user id that has no name.
    return `user ${process.getuid?.() ?? "unknown"}`;
  }
}
