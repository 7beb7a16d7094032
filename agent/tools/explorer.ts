import type { TrainScore } from "../../analysis/evidence/evidence.js";
import { InputError } from "../../engine/errors.js";
import { Memo } from "../../engine/memo.js";
import { loadModule } from "../../engine/registry/load-module.js";
import type { FeatureColumn } from "../../engine/replay/runtime/feature-module.js";
import type { RunContext } from "../proposers/proposer.js";
import { declaredId } from "../study/edit-module.js";
import { type Scan, scanStudy } from "../study/scan.js";
import type { Study } from "../study/study.js";
import { Shelf } from "./shelf.js";
import { ToolError } from "./tool-error.js";

export interface NamedScan {
  readonly recipesScored: number;
  readonly finds: readonly {
    id: string;
    description: string;
    t: number;
    ic: number;
    dismissedKin?: string;
  }[];
}

const REMEMBERED_SCANS = 8;
const MAX_FINDS = 12;
const CLOSE_KIN = 0.7;
/** Of the time that a run has left, the most that one scan may take. */
const SCAN_SHARE = 0.25;

const keysOf = (columns: readonly FeatureColumn[]): string[] => columns.map(({ feature }) => feature.key);

/** The training side of a study, as the tools use it. Nothing here reads validation or test data. */
export class Explorer {
  readonly study: Study;
  readonly shelf: Shelf;
  readonly #scans = new Memo<Scan>(REMEMBERED_SCANS);
  readonly #scores = new Memo<(TrainScore | undefined)[]>(REMEMBERED_SCANS);
  #warn: (text: string) => void;
  #endsAtS = Infinity;

  constructor(study: Study, warn: (text: string) => void = () => undefined) {
    this.study = study;
    this.#warn = warn;
    this.shelf = new Shelf(study, () => this.scan());
  }

  /** From now on it keeps to this run's clock, and warns through it. */
  workFor(run: RunContext): void {
    this.#endsAtS = performance.now() / 1000 + run.secondsLeft;
    this.#warn = (text) => run.warn(text);
  }

  /** It runs again only when what is regressed out has changed. Its finds go on the shelf. */
  async scan(given: readonly FeatureColumn[] = []): Promise<NamedScan> {
    const { held } = await this.study.baseline();
    const scan = await this.#scans.get(keysOf([...held, ...given]), async () => {
      const maxSeconds = SCAN_SHARE * (this.#endsAtS - performance.now() / 1000);
      const result = await scanStudy(this.study, { given, maxSeconds });
      result.warnings.forEach((warning) => this.#warn(warning));
      return result;
    });
    const shown = scan.finds.slice(0, MAX_FINDS);
    const kin = await this.#dismissedKin(shown.map(({ source }) => source));
    const finds = shown.map(({ description, t, ic, source }, i) => {
      return {
        id: this.shelf.offer(declaredId(source) as string, source),
        description,
        t,
        ic,
        dismissedKin: kin[i],
      };
    });
    return { recipesScored: scan.recipesScored, finds };
  }

  /** The named modules, to be regressed out. */
  async given(ids: readonly string[] = []): Promise<FeatureColumn[]> {
    const { gatekeeper, registry, judge, signal } = this.study;
    const columns: FeatureColumn[] = [];
    for (const id of ids) {
      const isRegistered = registry.list().find(({ module }) => module.id === id);
      const verdict = isRegistered ?? (await gatekeeper.assess(await this.shelf.sourceOf(id), { signal }));
      if ("accepted" in verdict && !verdict.accepted)
        throw new ToolError(`The gatekeeper rejects ${id}, so leave it out of \`given\`.`);
      columns.push({ name: id, feature: registry.bind(verdict.module) });
    }
    const scores = columns.length > 0 ? await judge.score(columns, (await this.study.baseline()).held) : [];
    const failed = ids.find((_, i) => scores[i].failure);
    if (failed) throw new ToolError(`${failed} fails on the training data, so leave it out of \`given\`.`);
    return columns;
  }

  /** Modules that passed the gate before, against today's baseline.  */
  async rescore(sources: readonly string[]): Promise<(TrainScore | undefined)[]> {
    const { judge } = this.study;
    const { held } = await this.study.baseline();
    return this.#scores.get([keysOf(held), sources], async () => {
      const loaded = await Promise.all(sources.map((source) => this.#columnOf(source)));
      const columns = loaded.flat();
      const scores = columns.length > 0 ? await judge.score(columns, held) : [];
      return loaded.map(([column]) => column && scores[columns.indexOf(column)]);
    });
  }

  /** None if it builds on a feature that has been retired. */
  async #columnOf(source: string): Promise<FeatureColumn[]> {
    try {
      const module = await loadModule(source, this.study.executor);
      return [{ name: module.id, feature: this.study.registry.bind(module) }];
    } catch (error) {
      if (error instanceof InputError) return [];
      throw error;
    }
  }

  /** For each module, a close relative that has had its test and was not taken. */
  async #dismissedKin(sources: readonly string[]): Promise<(string | undefined)[]> {
    const { held, tested } = await this.study.baseline();
    if (tested.length === 0 || sources.length === 0) return [];
    const loaded = await Promise.all(sources.map((source) => this.#columnOf(source)));
    const columns = [...tested, ...loaded.flat()];
    const kinship = await this.study.judge.kinship(columns, held);
    return loaded.map(([column]) => {
      return tested.find((_, i) => Math.abs(kinship[i]?.[columns.indexOf(column)]) >= CLOSE_KIN)?.name;
    });
  }
}
