import { basename } from "node:path";
import { InputError } from "../errors.js";
import type { Executor } from "../jobs/executor.js";
import type { Workspace } from "../workspace.js";
import { bindFeature, type FeatureLookup } from "./bind-feature.js";
import { RESERVED_COLUMN } from "./declaration.js";
import { readFeatureFiles, type RegistryEntry, type RegistryProblem } from "./feature-files.js";
import type {
  BoundFeature,
  FeatureChoice,
  FeatureColumn,
  FeatureModule,
  Params,
} from "../replay/runtime/feature-module.js";
import { rememberVetted } from "./vetted.js";
import { whyUnregistered } from "./why-unregistered.js";

export type { RegistryEntry, RegistryProblem };

export interface RegistryOptions {
  readonly workspace: Workspace;
  readonly executor: Executor;
  /** What the gatekeeper holds against a new or edited file. `registry` resolves the file's `uses`. */
  readonly vet: (source: string, path: string, registry: Registry) => Promise<string[]>;
}

/** The built-in features and a workspace's own, as they were when it was opened. */
export class Registry {
  readonly #entries = new Map<string, RegistryEntry>();
  /** Built-in features whose ids the workspace has taken. Other built-in ones may still build on them. */
  readonly #shadowed = new Map<string, FeatureModule>();
  readonly #refused: RegistryProblem[] = [];
  readonly #workspace: Workspace;

  private constructor(workspace: Workspace) {
    this.#workspace = workspace;
  }

  static async open({ workspace, executor, vet }: RegistryOptions): Promise<Registry> {
    const { trusted, unvetted, broken } = await readFeatureFiles(workspace, executor);
    const registry = new Registry(workspace);
    for (const entry of [...trusted, ...unvetted]) registry.#admit(entry);

    for (const { path, source, reasons } of broken) {
      const findings = source === undefined ? [] : await vet(source, path, registry);
      registry.#refused.push({ path, reasons: findings.length > 0 ? findings : reasons });
    }
    for (const entry of unvetted.filter((each) => registry.#entries.get(each.module.id) === each)) {
      const findings = await vet(entry.module.source, entry.path, registry);
      if (findings.length > 0) registry.#refuse(entry, findings);
      else await rememberVetted(workspace, entry.module);
    }
    registry.#refuseUnbindable();
    return registry;
  }

  get problems(): readonly RegistryProblem[] {
    return this.#refused;
  }

  /** By id. */
  list(): RegistryEntry[] {
    return [...this.#entries.values()].sort((a, b) => (a.module.id < b.module.id ? -1 : 1));
  }

  get(id: string): FeatureModule | undefined {
    return this.#entries.get(id)?.module;
  }

  /** Takes a registered id, or a module that need not be registered. */
  bind(feature: FeatureModule | string, params: Params = {}, on?: string): BoundFeature {
    return bindFeature(
      typeof feature === "string" ? this.#require(feature) : feature,
      params,
      this.#lookup,
      on,
    );
  }

  /** The columns that an experiment asks for; with no choices, the whole registry. */
  columns(
    choices: readonly FeatureChoice[] = this.list().map(({ module }) => ({ id: module.id })),
  ): FeatureColumn[] {
    const names = new Set<string>();
    return choices.map(({ id, params, on, as: name = on === undefined ? id : `${on}_${id}` }) => {
      if (names.has(name) || RESERVED_COLUMN.test(name)) {
        throw new InputError(
          `Two columns would be named "${name}". Give feature ${id} another name with \`as:\`.`,
        );
      }
      names.add(name);
      return { name, feature: this.bind(id, params, on) };
    });
  }

  /** The ids of the features that build directly on one. */
  dependents(id: string): string[] {
    return this.list()
      .filter(({ module }) =>
        Object.values(module.uses).some((use) => use.id === id && this.#lookup(id, module) === this.get(id)),
      )
      .map(({ module }) => module.id);
  }

  readonly #lookup: FeatureLookup = (id, user) => {
    const entry = this.#entries.get(user.id);
    const builtIn =
      entry?.origin === "built-in" ? entry.module === user : this.#shadowed.get(user.id) === user;
    return (builtIn ? this.#shadowed.get(id) : undefined) ?? this.get(id);
  };

  #require(id: string): FeatureModule {
    const module = this.get(id);
    if (module) return module;
    const problem = this.#refused.find((each) => (each.id ?? basename(each.path, ".ts")) === id);
    if (problem) throw new InputError(`${problem.path} cannot be used:\n  ${problem.reasons.join("\n  ")}`);
    throw new InputError(
      `No feature "${id}" is registered. ${whyUnregistered(id, this.#workspace, this.list())}`,
    );
  }

  /** A workspace's feature wins over a built-in one, so that no new release can displace it. */
  #admit(entry: RegistryEntry): void {
    const { id } = entry.module;
    const holder = this.#entries.get(id);
    if (holder && holder.origin === "workspace" && entry.origin === "built-in") {
      this.#shadowed.set(id, entry.module);
    } else if (holder && holder.origin === entry.origin) {
      const reason = `Its id, ${id}, is taken by ${basename(holder.path)}. Change one of the two ids.`;
      this.#refused.push({ path: entry.path, id, reasons: [reason] });
    } else {
      if (holder) this.#shadowed.set(id, holder.module);
      this.#entries.set(id, entry);
    }
  }

  #refuse({ module, path }: RegistryEntry, reasons: readonly string[]): void {
    this.#entries.delete(module.id);
    this.#refused.push({ path, id: module.id, reasons });
  }

  #refuseUnbindable(): void {
    for (const entry of this.list().filter(({ module }) => Object.keys(module.uses).length > 0)) {
      try {
        this.bind(entry.module);
      } catch (error) {
        if (!(error instanceof InputError)) throw error;
        this.#refuse(entry, [error.message]);
      }
    }
  }
}
