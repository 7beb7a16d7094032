import { existsSync, readdirSync, readFileSync, realpathSync } from "node:fs";
import { join } from "node:path";
import { hasErrorCode, InputError, messageOf } from "../errors.js";
import { installedPath } from "../installation.js";
import type { Executor } from "../jobs/executor.js";
import { decodeText } from "../text/decode-text.js";
import type { Workspace } from "../workspace.js";
import type { FeatureModule } from "../replay/runtime/feature-module.js";
import { loadModule, ModuleError } from "./load-module.js";
import { recallVetted, rememberVetted } from "./vetted.js";

export interface RegistryEntry {
  readonly module: FeatureModule;
  readonly origin: "built-in" | "workspace";
  readonly path: string;
}

/** A file in `features/` that is not in the registry, and why. */
export interface RegistryProblem {
  readonly path: string;
  /** If the file got far enough to declare one. */
  readonly id?: string;
  readonly reasons: readonly string[];
}

export interface FeatureFiles {
  readonly trusted: RegistryEntry[];
  /** New or edited: they load, but the gatekeeper has yet to see them. */
  readonly unvetted: RegistryEntry[];
  readonly broken: (RegistryProblem & { readonly source?: string })[];
}

/** Editors, Finder and test runners leave files that end in `.ts` and are no modules. */
const MODULE_NAME = /^(?![.#~])(?!.*\.(d|test|spec)\.ts$).*\.ts$/i;

function modulesIn(folder: string): string[] {
  try {
    return readdirSync(folder)
      .filter((name) => MODULE_NAME.test(name))
      .sort()
      .map((name) => join(folder, name));
  } catch (error) {
    if (hasErrorCode(error, "ENOENT")) return [];
    throw new InputError(`${folder} cannot be read as a folder of features: ${messageOf(error)}`);
  }
}

/** Reads the built-in features and the workspace's. In a checkout of Touchstone they share one folder. */
export async function readFeatureFiles(workspace: Workspace, executor: Executor): Promise<FeatureFiles> {
  const catalog = JSON.parse(readFileSync(installedPath("dist", "catalog.json"), "utf8")) as FeatureModule[];
  const builtInFolder = installedPath("features");
  const shared =
    existsSync(workspace.features) && realpathSync(workspace.features) === realpathSync(builtInFolder);
  const retired = (id: string): boolean => existsSync(join(workspace.features, "retired", `${id}.ts`));
  const files: FeatureFiles = { trusted: [], unvetted: [], broken: [] };

  for (const module of shared ? [] : catalog) {
    const path = join(builtInFolder, `${module.id}.ts`);
    if (!retired(module.id)) files.trusted.push({ module, origin: "built-in", path });
  }
  for (const path of modulesIn(workspace.features)) {
    let source: string | undefined;
    try {
      source = decodeText(readFileSync(path));
      const builtIn = shared ? catalog.find((module) => module.source === source) : undefined;
      const known = builtIn ?? (await recallVetted(workspace, source));
      const module = typeof known === "object" ? known : await loadModule(source, executor);
      if (known === "outdated") await rememberVetted(workspace, module);
      if (retired(module.id)) continue;
      (known ? files.trusted : files.unvetted).push({
        module,
        origin: builtIn ? "built-in" : "workspace",
        path,
      });
    } catch (error) {
      if (source !== undefined && !(error instanceof ModuleError)) throw error;
      files.broken.push({ path, source, reasons: [messageOf(error)] });
    }
  }
  return files;
}
