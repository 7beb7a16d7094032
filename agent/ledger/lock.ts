import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { hasErrorCode } from "../../engine/errors.js";
import { makeDirectory } from "../../engine/storage/local/make-directory.js";
import type { Workspace } from "../../engine/workspace.js";
import { openSqlite } from "./database.js";

const RETRY_MS = 25;

export interface Lock {
  release(): void;
}

/**
 * Takes a named lock, unless someone holds it. It is SQLite's lock on an empty file, which the
 * system frees when its holder dies, so a kill leaves no stale lock behind.
 */
export function tryLock(workspace: Workspace, name: string, waitMs: number = 0): Lock | undefined {
  const folder = join(workspace.state, "locks");
  makeDirectory(folder);
  const file = openSqlite(join(folder, name), { timeout: waitMs });
  try {
    file.exec("PRAGMA journal_mode = MEMORY; BEGIN IMMEDIATE");
    return { release: () => void file.close() };
  } catch (error) {
    file.close();
    if (hasErrorCode(error, "SQLITE_BUSY")) return undefined;
    throw error;
  }
}

export function isLocked(workspace: Workspace, name: string): boolean {
  const lock = tryLock(workspace, name);
  lock?.release();
  return lock === undefined;
}

/** Runs `work` while no other run or person changes the registry or spends the error budget. */
export async function exclusively<T>(
  workspace: Workspace,
  work: () => Promise<T>,
  signal?: AbortSignal,
): Promise<T> {
  let lock: Lock | undefined;
  while (!(lock = tryLock(workspace, "registry"))) await sleep(RETRY_MS, undefined, { signal });
  try {
    return await work();
  } finally {
    lock.release();
  }
}
