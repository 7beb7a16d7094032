import { constants, existsSync } from "node:fs";
import { copyFile, link, readFile, rm, writeFile } from "node:fs/promises";
import { dirname, join } from "node:path";
import { hasErrorCode, InputError } from "../../engine/errors.js";
import { FEATURE_ID, FEATURE_ID_RULE } from "../../engine/registry/declaration.js";
import type { FeatureModule } from "../../engine/replay/runtime/feature-module.js";
import type { Registry } from "../../engine/registry/registry.js";
import { rememberVetted } from "../../engine/registry/vetted.js";
import { draftPathFor } from "../../engine/storage/atomic-file.js";
import { sha256 } from "../../engine/storage/local/hash.js";
import { makeDirectory } from "../../engine/storage/local/make-directory.js";
import type { Workspace } from "../../engine/workspace.js";

const BUILT_IN_MARKER = "// This built-in feature is retired in this workspace.\n";

function pathOf(folder: string, id: string): string {
  if (!FEATURE_ID.test(id))
    throw new InputError(`${JSON.stringify(id)} is not a feature id. ${FEATURE_ID_RULE}`);
  return join(folder, `${id}.ts`);
}

const activePath = (workspace: Workspace, id: string): string => pathOf(workspace.features, id);
const retiredPath = (workspace: Workspace, id: string): string =>
  pathOf(join(workspace.features, "retired"), id);

/** Makes `path` appear whole, unless it exists. Says whether it now holds `content`. */
async function createFile(path: string, content: Buffer): Promise<boolean> {
  makeDirectory(dirname(path));
  const draft = draftPathFor(path);
  try {
    await writeFile(draft, content, { flush: true });
    // Unlike a rename, a link fails where the name is taken. Some file systems have no links.
    await link(draft, path).catch((error: unknown) => {
      if (!hasErrorCode(error, "EPERM", "ENOTSUP", "ENOSYS")) throw error;
      return copyFile(draft, path, constants.COPYFILE_EXCL);
    });
    return true;
  } catch (error) {
    if (!hasErrorCode(error, "EEXIST")) throw error;
    return await readFile(path).then(
      (present) => present.equals(content),
      () => false,
    );
  } finally {
    await rm(draft, { force: true });
  }
}

/** Why `module` cannot be promoted under its id, if it cannot. */
export function idConflict(
  workspace: Workspace,
  registry: Registry,
  module: FeatureModule,
): string | undefined {
  const { id } = module;
  if (existsSync(retiredPath(workspace, id))) return `The id ${id} belongs to a retired feature.`;
  const holder = registry.list().find((entry) => entry.module.id === id);
  if (!holder || holder.module.sourceHash === module.sourceHash) return undefined;
  return `The id ${id} belongs to ${holder.origin === "built-in" ? "a built-in feature" : holder.path}.`;
}

/**
 * Puts a module that the gatekeeper accepted into `features/`, and returns its path. Promoting the
 * same source again changes nothing. Open the registry anew to see the feature.
 */
export async function promote(
  workspace: Workspace,
  registry: Registry,
  module: FeatureModule,
): Promise<string> {
  const refuse = (cause: string): InputError =>
    new InputError(`Cannot promote ${module.id}. ${cause} Give the feature another id.`);
  const conflict = idConflict(workspace, registry, module);
  if (conflict) throw refuse(conflict);
  const holder = registry.list().find((entry) => entry.module.id === module.id);
  if (holder && existsSync(holder.path)) return holder.path;

  const path = activePath(workspace, module.id);
  await rememberVetted(workspace, module);
  if (!(await createFile(path, Buffer.from(module.source)))) throw refuse(`${path} holds something else.`);
  return path;
}

/** Undoes a promotion. A file that was edited since is left alone. */
export async function withdraw(workspace: Workspace, id: string, sourceHash: string): Promise<void> {
  const path = activePath(workspace, id);
  if (!existsSync(path)) return;
  if (sha256(await readFile(path)) !== sourceHash) {
    throw new InputError(`${path} was edited after its promotion. Retire it instead, which keeps the edits.`);
  }
  await rm(path);
}

/** Takes a feature out of the registry, keeping its file and its id. Returns the path in `features/retired/`. */
export async function retireFile(workspace: Workspace, registry: Registry, id: string): Promise<string> {
  const path = retiredPath(workspace, id);
  const entry = registry.list().find(({ module }) => module.id === id);
  if (!entry) {
    const cause = existsSync(path) ? `${id} is already retired.` : `There is no feature ${id}.`;
    throw new InputError(`${cause} \`touchstone features\` lists the registry.`);
  }
  const dependents = registry.dependents(id);
  if (dependents.length > 0) {
    throw new InputError(`Cannot retire ${id}: it is used by ${dependents.join(", ")}. Retire those first.`);
  }
  const builtIn = entry.origin === "built-in";
  if (!(await createFile(path, builtIn ? Buffer.from(BUILT_IN_MARKER) : await readFile(entry.path)))) {
    throw new InputError(`Cannot retire ${id}: ${path} holds something else. Move that file away.`);
  }
  if (!builtIn) await rm(entry.path);
  return path;
}

/** Brings a retired feature back. If it was edited meanwhile, it is assessed before its next use. */
export async function restoreFile(workspace: Workspace, id: string): Promise<void> {
  const retired = retiredPath(workspace, id);
  if (!existsSync(retired)) throw new InputError(`${id} is not retired: there is no ${retired}.`);
  const content = await readFile(retired);
  const path = activePath(workspace, id);
  const builtIn = content.toString().trim() === BUILT_IN_MARKER.trim();
  if (!builtIn && !(await createFile(path, content))) {
    throw new InputError(`Cannot restore ${id}: ${path} holds something else. Move that file away.`);
  }
  await rm(retired);
}
