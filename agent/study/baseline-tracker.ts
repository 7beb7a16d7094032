import { existsSync } from "node:fs";
import { stat } from "node:fs/promises";
import { join } from "node:path";
import { glob } from "tinyglobby";
import { type DataDetail, needsMoreThan } from "../../engine/data/records/data-detail.js";
import { InputError } from "../../engine/errors.js";
import type { Experiment } from "../../engine/experiment/experiment.js";
import type { Executor } from "../../engine/jobs/executor.js";
import type { FeatureColumn, FeatureModule } from "../../engine/replay/runtime/feature-module.js";
import { loadModule } from "../../engine/registry/load-module.js";
import type { Registry } from "../../engine/registry/registry.js";
import type { Workspace } from "../../engine/workspace.js";
import { fingerprint } from "../../sandbox/fingerprint.js";
import { openRegistry } from "../../sandbox/open-registry.js";
import type { Ledger } from "../ledger/ledger.js";
import type { Trial } from "../ledger/trial.js";
import type { Baseline } from "../manifest/baseline.js";

/** How many failed and how many declined candidates a new one is compared with. More would slow each trial. */
const REMEMBERED_FAILURES = 10;

interface Sources {
  readonly experiment: Experiment;
  readonly workspace: Workspace;
  readonly executor: Executor;
  readonly ledger: Ledger;
}

/** What a workspace holds, kept current as runs promote and people decide. */
export class BaselineTracker {
  readonly #sources: Sources;
  readonly #fingerprints = new WeakMap<FeatureModule, string>();
  #registry: Registry;
  #listing: string;
  /** By source hash: the modules of trials that the last baseline needed. */
  #modules = new Map<string, FeatureModule>();

  private constructor(sources: Sources, listing: string, registry: Registry) {
    this.#sources = sources;
    this.#listing = listing;
    this.#registry = registry;
  }

  static async open(sources: Sources): Promise<BaselineTracker> {
    const { workspace, executor } = sources;
    return new BaselineTracker(sources, await listingOf(workspace), await openRegistry(workspace, executor));
  }

  get registry(): Registry {
    return this.#registry;
  }

  async refresh(): Promise<void> {
    const { workspace, executor } = this.#sources;
    const listing = await listingOf(workspace);
    if (listing === this.#listing) return;
    this.#registry = await openRegistry(workspace, executor);
    this.#listing = listing;
  }

  /**
   * Held are the experiment's features and what its research has passed. A candidate that waits for a
   * decision counts, or the queue would fill with its relatives.
   */
  async baseline(study: string, detail: DataDetail): Promise<Baseline> {
    const { experiment, ledger } = this.#sources;
    await this.refresh();
    const passed = ledger.trials.passed().filter((trial) => {
      const run = ledger.runs.originOf(trial.runId);
      return run.study === study || run.experimentId === experiment.id;
    });
    const withStatus = (...statuses: Trial["status"][]): Trial[] =>
      passed.filter((trial) => statuses.includes(trial.status));

    const held = this.#registry
      .columns(experiment.features)
      .filter(({ feature }) => !needsMoreThan(detail, feature));
    const promoted = new Set(withStatus("promoted").map((trial) => trial.feature?.id));
    for (const { module } of this.#registry.list()) {
      if (promoted.has(module.id) && !held.some(({ feature }) => feature.module.id === module.id)) {
        held.push({ name: module.id, feature: this.#registry.bind(module) });
      }
    }

    const needed = new Map<string, FeatureModule>();
    held.push(...(await this.#columnsOf(withStatus("pending"), needed)));
    const dismissed = [
      ...withStatus("declined", "retired").slice(-REMEMBERED_FAILURES),
      ...ledger.trials.lastValidationFailures(study, REMEMBERED_FAILURES),
    ];
    const tested = await this.#columnsOf(dismissed, needed);
    this.#modules = needed;
    return { held, tested };
  }

  /** The column whose module has this normalised source. */
  twinAmong(columns: readonly FeatureColumn[], print: string): FeatureColumn | undefined {
    return columns.find(({ feature: { module } }) => {
      if (!this.#fingerprints.has(module)) this.#fingerprints.set(module, fingerprint(module.source));
      return this.#fingerprints.get(module) === print;
    });
  }

  /** `id`, or `id_2`, `id_3`, … if a feature, a file or a candidate that a person may yet approve has it. */
  freeId(id: string): string {
    const { workspace, ledger, experiment } = this.#sources;
    const taken = new Set([
      ...this.#registry.list().map(({ module }) => module.id),
      ...ledger.trials.passed().map((trial) => trial.feature?.id),
      ...(experiment.features ?? []).map((choice) => choice.as),
    ]);
    const isTaken = (name: string): boolean =>
      taken.has(name) ||
      [".", "retired"].some((folder) => existsSync(join(workspace.features, folder, `${name}.ts`)));
    let free = id;
    for (let count = 2; isTaken(free); count++) free = `${id.slice(0, 58)}_${count}`;
    return free;
  }

  async #columnsOf(trials: readonly Trial[], needed: Map<string, FeatureModule>): Promise<FeatureColumn[]> {
    const columns: FeatureColumn[] = [];
    for (const { id, source, sourceHash } of trials) {
      const module = this.#modules.get(sourceHash) ?? (await loadModule(source, this.#sources.executor));
      needed.set(sourceHash, module);
      try {
        columns.push({ name: `${module.id} (trial ${id})`, feature: this.#registry.bind(module) });
      } catch (error) {
        // It builds on a feature that has since been retired.
        if (!(error instanceof InputError)) throw error;
      }
    }
    return columns;
  }
}

/** Changes whenever the registry may have. */
export async function listingOf(workspace: Workspace): Promise<string> {
  const paths = await glob(["*.ts", "retired/*.ts"], { cwd: workspace.features, absolute: true });
  const stats = await Promise.all(paths.sort().map((path) => stat(path).catch(() => undefined)));
  return paths.map((path, index) => `${path} ${stats[index]?.size} ${stats[index]?.mtimeMs}`).join("\n");
}
