import { readFile } from "node:fs/promises";
import { join } from "node:path";
import { buildHash } from "../installation.js";
import { writeFileAtomically } from "../storage/atomic-file.js";
import { sha256 } from "../storage/local/hash.js";
import type { Workspace } from "../workspace.js";
import type { FeatureModule } from "../replay/runtime/feature-module.js";

/** A source that has passed the gatekeeper, with what this build of the engine made of it. */
interface Stamp {
  readonly engine: string;
  readonly module: FeatureModule;
  readonly checksum: string;
}

const stampPath = (workspace: Workspace, sourceHash: string): string =>
  join(workspace.cache, "vetted", `${sourceHash}.json`);

/** Notes that this exact source has passed the gatekeeper, so that it is not assessed again. */
export async function rememberVetted(workspace: Workspace, module: FeatureModule): Promise<void> {
  const stamp: Stamp = { engine: buildHash(), module, checksum: sha256(JSON.stringify(module)) };
  // In a workspace that cannot be written, the source is just assessed each time.
  await writeFileAtomically(stampPath(workspace, module.sourceHash), JSON.stringify(stamp)).catch(
    () => undefined,
  );
}

/** The module, if the source has passed; `outdated` if it passed under another build, and needs only compiling. */
export async function recallVetted(
  workspace: Workspace,
  source: string,
): Promise<FeatureModule | "outdated" | undefined> {
  try {
    const stamp = JSON.parse(await readFile(stampPath(workspace, sha256(source)), "utf8")) as Stamp;
    if (stamp.module.source !== source || stamp.checksum !== sha256(JSON.stringify(stamp.module)))
      return undefined;
    return stamp.engine === buildHash() ? stamp.module : "outdated";
  } catch {
    return undefined;
  }
}
