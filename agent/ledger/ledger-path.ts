import { spawnSync } from "node:child_process";
import { existsSync, renameSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { hasErrorCode, messageOf, WorkError } from "../../engine/errors.js";
import { makeDirectory } from "../../engine/storage/local/make-directory.js";
import type { Workspace } from "../../engine/workspace.js";
import { openSqlite } from "./database.js";
import { tryLock } from "./lock.js";

const USUAL = "ledger.sqlite";
/** For a workspace whose git repository holds the usual name: a checkout overwrites even an ignored file. */
const UNTRACKED = "ledger.untracked.sqlite";
const IGNORE_ALL = "# A stash or a checkout must never roll the ledger back.\n*\n";
const LOCK_WAIT_MS = 30_000;

export function ledgerPath({ state }: Workspace): string {
  return join(state, existsSync(join(state, UNTRACKED)) ? UNTRACKED : USUAL);
}

/** The path of the ledger, which need not exist, after putting it out of git's reach. */
export function prepareLedger(
  workspace: Workspace,
  warn: (text: string) => void = (text) => process.emitWarning(text),
): string {
  const { state } = workspace;
  const ignoreFile = join(state, ".gitignore");
  const isFirstLook = !existsSync(ignoreFile);
  try {
    if (!existsSync(join(state, UNTRACKED)) && isKnownToGit(workspace, isFirstLook)) {
      copyToUntracked(workspace);
      warn(
        `git has a copy of ${join(state, USUAL)}, so a stash or a checkout could roll the ledger back. ` +
          `From now on the ledger is ${UNTRACKED} beside it, which git ignores. Include that file in your backups.`,
      );
    }
    makeDirectory(state);
    if (isFirstLook) writeFileSync(ignoreFile, IGNORE_ALL);
  } catch (cause) {
    // Opening the ledger explains these, if it must be written at all.
    const isExplainedLater = [
      "EACCES",
      "EPERM",
      "EROFS",
      "ENOTDIR",
      "EEXIST",
      "SQLITE_NOTADB",
      "SQLITE_CORRUPT",
    ];
    if (cause instanceof WorkError) throw cause;
    if (!hasErrorCode(cause, ...isExplainedLater)) {
      const problem = `The ledger in ${state} cannot be kept from git: ${messageOf(cause)}.`;
      throw new WorkError(`${problem} Check the disk's free space and permissions.`, { cause });
    }
  }
  return ledgerPath(workspace);
}

/** History is slow to search, and once the folder is ignored only `git add --force` can add to it. */
function isKnownToGit({ root }: Workspace, inHistoryToo: boolean): boolean {
  const lists = (...args: string[]): boolean => {
    const command = ["-c", "core.fsmonitor=false", ...args, "--", `.touchstone/${USUAL}`];
    // Without git, or outside a repository, there is no output.
    return Boolean(spawnSync("git", command, { cwd: root, encoding: "utf8" }).stdout);
  };
  return lists("ls-files") || (inHistoryToo && lists("rev-list", "--all", "--full-history", "-1"));
}

/** The old file stays as it is, for git to do with as it likes. */
function copyToUntracked(workspace: Workspace): void {
  const [usual, untracked] = [USUAL, UNTRACKED].map((name) => join(workspace.state, name));
  const partial = `${untracked}.partial`;
  const lock = tryLock(workspace, "ledger-copy", LOCK_WAIT_MS);
  if (!lock)
    throw new WorkError(`Another process is still copying ${usual}. Run this again when it has ended.`);
  try {
    if (existsSync(untracked)) return;
    rmSync(partial, { force: true });
    // Through SQLite, so that what is still in the write-ahead log comes along.
    const source = openSqlite(existsSync(usual) ? usual : ":memory:");
    try {
      source.prepare("VACUUM INTO ?").run(partial);
    } finally {
      source.close();
    }
    renameSync(partial, untracked);
  } finally {
    lock.release();
  }
}
