import { stat } from "node:fs/promises";
import { listingOf } from "../../agent/study/baseline-tracker.js";
import { Ledger } from "../../agent/ledger/ledger.js";
import type { TrialDetail } from "../../agent/ledger/trial.js";
import { type PinnedBaseline, sourceHashesOf, unpin } from "../../agent/manifest/baseline.js";
import { SplitData, type SplitDataOptions } from "../../analysis/splits/split-data.js";
import type { SplitName } from "../../analysis/splits/splits.js";
import type { Period } from "../../analysis/statistics/row-chunks.js";
import {
  type DataDetail,
  FULL_DETAIL,
  needsMoreThan,
  readDetail,
} from "../../engine/data/records/data-detail.js";
import { withBookStream } from "../../engine/rows/with-book-stream.js";
import { InputError } from "../../engine/errors.js";
import type { Executor } from "../../engine/jobs/executor.js";
import type {
  BoundFeature,
  FeatureColumn,
  FeatureModule,
} from "../../engine/replay/runtime/feature-module.js";
import { loadModule } from "../../engine/registry/load-module.js";
import type { Registry } from "../../engine/registry/registry.js";
import type { Workspace } from "../../engine/workspace.js";
import { openRegistry } from "../../sandbox/open-registry.js";
import { NotFound } from "../views/not-found.js";
import { wasValidated } from "../views/rows.js";
import { trialDetail } from "../views/subject.js";
import { datasetOfRun, datasetFiles, listDatasets } from "./datasets.js";
import { Memo } from "../../engine/memo.js";
import { isUnsealed } from "./seal.js";

const SPLITS = ["train", "validation", "test"] as const;

/** A trial is drawn on its run's data, and a feature on any dataset: by default the first. */
export type ScopeChoice =
  { readonly trial: number } | { readonly feature: string; readonly dataset?: string };

export interface OpenDataset {
  /** Equal for datasets that give the same rows in the same splits. */
  readonly key: string;
  readonly data: SplitData;
  /** Its experiment is the one that a run recorded, and not a file's. */
  readonly isOfRun: boolean;
}

/** One feature on one dataset. Whatever is drawn reads its data through this, and only in `splits`. */
export interface FeatureScope extends OpenDataset {
  readonly column: FeatureColumn;
  /** Those that may be shown, in order. */
  readonly splits: readonly SplitName[];
  /** The time that they cover. */
  readonly period: Period;
  /** Only a candidate that passed keeps its id to itself. */
  readonly ownsName: boolean;
}

/** Decides which code may run and which data may be seen. */
export class FeatureScopes {
  readonly workspace: Workspace;
  readonly executor: Executor;
  readonly #registries = new Memo<Registry>(1);
  readonly #modules = new Memo<FeatureModule>(64);
  readonly #datasets = new Memo<SplitData>(16);
  readonly #details = new Memo<DataDetail>(16);

  constructor(workspace: Workspace, executor: Executor) {
    this.workspace = workspace;
    this.executor = executor;
  }

  async registry(): Promise<Registry> {
    return this.#registries.get(await listingOf(this.workspace), () =>
      openRegistry(this.workspace, this.executor),
    );
  }

  async dataset(id?: string): Promise<OpenDataset> {
    const { workspace, executor } = this;
    const dataset = (await listDatasets(workspace)).find((each) => id === undefined || each.id === id);
    if (!dataset) {
      throw new NotFound(
        "There is no data to draw on. Put an experiment under experiments/, or run research.",
      );
    }
    const { experiment, run } = dataset;
    const files = await datasetFiles(workspace, dataset);
    const open = async (
      cuts: Pick<SplitDataOptions, "splits" | "earlier" | "seals">,
    ): Promise<OpenDataset> => {
      const key = JSON.stringify([{ ...experiment, research: undefined }, files, cuts]);
      return {
        key,
        isOfRun: run !== undefined,
        data: await this.#datasets.get(key, () => SplitData.open({ experiment, files, executor, ...cuts })),
      };
    };
    if (run) return open({ splits: run.splits });
    const [earlier, seals] = Ledger.read(workspace, ({ data }) => [data.splits(), data.sealed()] as const);
    return open({ earlier, seals });
  }

  /** What the data can tell a feature. */
  async detail(data: SplitData): Promise<DataDetail> {
    const request = data.requests("train", []).at(0)?.request;
    if (!request) return FULL_DETAIL;
    return this.#details.get(
      [request.file, request.read],
      async () => (await withBookStream(request, readDetail)) ?? FULL_DETAIL,
    );
  }

  /** The experiment's features and the workspace's own, as the registry has them: by id, with default parameters. */
  async held(data: SplitData): Promise<FeatureColumn[]> {
    const [registry, detail] = await Promise.all([this.registry(), this.detail(data)]);
    const named = data.experiment.features?.map(({ id }) => id);
    const held = registry
      .list()
      .filter(({ module, origin }) => origin === "workspace" || (named?.includes(module.id) ?? true));
    return registry
      .columns(held.map(({ module }) => ({ id: module.id })))
      .filter(({ feature }) => !needsMoreThan(detail, feature));
  }

  open(choice: ScopeChoice): Promise<FeatureScope> {
    return "trial" in choice ? this.#ofTrial(choice.trial) : this.#ofFeature(choice.feature, choice.dataset);
  }

  async #ofTrial(id: number): Promise<FeatureScope> {
    const trial = Ledger.read(this.workspace, (ledger) => trialDetail(ledger, id));
    if (trial.outcome === "rejected")
      throw new InputError(`Trial ${id} was rejected, so its code is never run.`);
    const dataset = await this.dataset(datasetOfRun(trial.runId));
    const feature = await this.#bind(trial);
    const column = { name: feature.module.id, feature };
    // A look at validation for a candidate that took no test would be a test outside the error budget.
    if (!wasValidated(trial)) return scopeUpTo("train", dataset, column, false);
    const isRegistered =
      trial.status === "promoted" &&
      (await this.registry()).get(column.name)?.sourceHash === trial.sourceHash;
    if (isRegistered || trial.status === "retired")
      return this.#ofRegistered(dataset, column, Date.parse(trial.settledAt));
    return scopeUpTo("validation", dataset, column, trial.outcome === "passed");
  }

  async #ofFeature(id: string, datasetId?: string): Promise<FeatureScope> {
    const registry = await this.registry();
    const entry = registry.list().find(({ module }) => module.id === id);
    if (!entry) throw new NotFound(`No feature "${id}" is registered.`);
    const since = entry.origin === "built-in" ? 0 : (await stat(entry.path)).mtimeMs;
    return this.#ofRegistered(await this.dataset(datasetId), { name: id, feature: registry.bind(id) }, since);
  }

  #ofRegistered(dataset: OpenDataset, column: FeatureColumn, since: number): FeatureScope {
    const openings = Ledger.read(this.workspace, ({ data }) => data.openings());
    const unsealed = isUnsealed(openings, dataset.data.splits, column.name, since);
    return scopeUpTo(unsealed ? "test" : "validation", dataset, column, true);
  }

  /** The features that it builds on are taken as they were when it was measured. */
  async #bind({ source, sourceHash, baselineHash }: TrialDetail): Promise<BoundFeature> {
    const load = (text: string): Promise<FeatureModule> =>
      this.#modules.get(text, () => loadModule(text, this.executor));
    const module = await load(source);
    if (!baselineHash || Object.keys(module.uses).length === 0) return (await this.registry()).bind(module);
    const textOf = (hash: string): string => Ledger.read(this.workspace, ({ texts }) => texts.get(hash));
    const { inputs } = JSON.parse(textOf(baselineHash)) as PinnedBaseline;
    const modules: Record<string, FeatureModule> = { [sourceHash]: module };
    for (const hash of sourceHashesOf({ held: [], tested: [], inputs }))
      modules[hash] = await load(textOf(hash));
    return unpin({ source_hash: sourceHash, params: module.params, inputs }, (hash) => modules[hash]);
  }
}

function scopeUpTo(
  last: SplitName,
  dataset: OpenDataset,
  column: FeatureColumn,
  ownsName: boolean,
): FeatureScope {
  const cuts = dataset.data.splits;
  const splits = SPLITS.slice(0, SPLITS.indexOf(last) + 1);
  return { ...dataset, column, ownsName, splits, period: { from: cuts.train.from, to: cuts[last].to } };
}
