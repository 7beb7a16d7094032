import { readFile, rename, rm } from "node:fs/promises";
import { join } from "node:path";
import { hasErrorCode, messageOf, WorkError } from "../../engine/errors.js";
import { writeFileAtomically } from "../../engine/storage/atomic-file.js";
import { sha256 } from "../../engine/storage/local/hash.js";
import type { Workspace } from "../../engine/workspace.js";

/** Where a trial's candidate lies while it awaits a verdict or a decision. */
export const stagedPath = (workspace: Workspace, trialId: number): string =>
  join(workspace.staging, `trial_${trialId}.ts`);

/** Whatever else lies at the trial's path is a person's, and moves to a free name beside it. */
export async function stage(workspace: Workspace, trialId: number, source: string): Promise<void> {
  const path = stagedPath(workspace, trialId);
  try {
    const present = await hashOfFile(path);
    if (present !== undefined && present !== sha256(source)) {
      await rename(path, await placeFor(workspace, `trial_${trialId}_edited`, present));
    }
    await writeFileAtomically(path, source);
  } catch (cause) {
    const fix = "Check the disk's free space and permissions. The candidate is safe in the ledger.";
    throw new WorkError(`${path} cannot be written: ${messageOf(cause)}. ${fix}`, { cause });
  }
}

/** Absent if there is no such file. */
export async function hashOfFile(path: string): Promise<string | undefined> {
  try {
    return sha256(await readFile(path));
  } catch (error) {
    if (hasErrorCode(error, "ENOENT", "ENOTDIR")) return undefined;
    throw error;
  }
}

/** The ledger has the source with this hash. Anything else there is a person's edit, and stays. */
export async function unstage(workspace: Workspace, trialId: number, sourceHash: string): Promise<void> {
  const path = stagedPath(workspace, trialId);
  if ((await hashOfFile(path)) === sourceHash) await rm(path, { force: true });
}

/**
 * Copies a person's own feature to `staging/` before its promotion is undone. No trial has its source,
 * and the file that it was promoted from may have been edited or removed since.
 */
export async function stageOwnFeature(workspace: Workspace, id: string, sourceHash: string): Promise<void> {
  const promoted = join(workspace.features, `${id}.ts`);
  if ((await hashOfFile(promoted)) !== sourceHash) return;
  await writeFileAtomically(await placeFor(workspace, id, sourceHash), await readFile(promoted));
}

/** The first of `name.ts`, `name_2.ts`, … in `staging/` that is free, or already has this content. */
async function placeFor(workspace: Workspace, name: string, hash: string): Promise<string> {
  for (let number = 1; ; number++) {
    const path = join(workspace.staging, number === 1 ? `${name}.ts` : `${name}_${number}.ts`);
    if (((await hashOfFile(path)) ?? hash) === hash) return path;
  }
}
