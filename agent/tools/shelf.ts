import { FEATURE_ID } from "../../engine/registry/declaration.js";
import type { Trial } from "../ledger/trial.js";
import { oneLine } from "../prompt/markdown.js";
import { withId, withParams } from "../study/edit-module.js";
import type { Study } from "../study/study.js";
import { ToolError } from "./tool-error.js";

const SETTING = /^\s*(\w+)\s*[=:]\s*(\S+)\s*$/;

/** Every module that a model can name, so that it never pays to write one out twice. */
export class Shelf {
  readonly #study: Study;
  readonly #scan: () => Promise<unknown>;
  /** The scan's, by id. */
  readonly #finds = new Map<string, string>();

  /** `scan` offers the finds again, which a resumed episode may name. */
  constructor(study: Study, scan: () => Promise<unknown>) {
    this.#study = study;
    this.#scan = scan;
  }

  /** Keeps a find, under an id that names nothing else. */
  offer(id: string, source: string): string {
    for (let count = 1; ; count++) {
      const name = count === 1 ? id : `${id.slice(0, 58)}_${count}`;
      const renamed = name === id ? source : withId(source, name);
      if (this.#study.baselines.freeId(name) !== name || (this.#lookUp(name) ?? renamed) !== renamed)
        continue;
      this.#finds.set(name, renamed);
      return name;
    }
  }

  /** `trial 12`, or a feature's id. Only this study's: another's train may be its validation. */
  trial(name: string): Trial | undefined {
    const { ledger, key } = this.#study;
    const number = /^(?:trial[ _]?)?(\d{1,15})$/.exec(name)?.[1];
    const trial = number
      ? ledger.trials.get(Number(number))
      : this.#study.trials().findLast(({ feature }) => feature?.id === name);
    return trial && ledger.runs.originOf(trial.runId).study === key ? trial : undefined;
  }

  /** Of `id`, or of `id(name=value, …)`, which has other defaults. Those just `written` come first. */
  async sourceOf(reference: string, written?: ReadonlyMap<string, string>): Promise<string> {
    const [, id, settings = ""] = /^\s*([^]*?)\s*(?:\(([^]*)\)\s*)?$/.exec(reference) as RegExpExecArray;
    let source = written?.get(id) ?? this.#lookUp(id);
    if (source === undefined && FEATURE_ID.test(id)) {
      await this.#scan();
      source = this.#lookUp(id);
    }
    if (source === undefined) {
      // A variant of a find that the scan no longer makes.
      const variant = this.#lookUp(reference);
      if (variant !== undefined) return variant;
      throw new ToolError(
        `There is no module ${JSON.stringify(oneLine(id, 80))}. Name a find of the scan, a module that was evaluated, a registered feature or \`trial N\`.`,
      );
    }
    return settings.trim() === ""
      ? source
      : settings.split(",").reduce((text, setting) => withSetting(text, id, setting), source);
  }

  #lookUp(id: string): string | undefined {
    const { registry, ledger, key } = this.#study;
    return (
      registry.list().find(({ module }) => module.id === id)?.module.source ??
      ledger.evaluations.find(key, id)?.source ??
      this.#finds.get(id) ??
      this.trial(id)?.source
    );
  }
}

function withSetting(source: string, id: string, setting: string): string {
  const [, name, text] = SETTING.exec(setting) ?? [];
  const value = Number(text);
  if (!Number.isFinite(value))
    throw new ToolError(
      `Write other defaults as ${id}(name=number, …), not ${JSON.stringify(oneLine(setting, 80))}.`,
    );
  if (withParams(source, { [name]: 0 }) === withParams(source, { [name]: 1 }))
    throw new ToolError(`${id} has no parameter \`${name}\` under \`params\`. Use \`read\` to see it.`);
  return withParams(source, { [name]: value });
}
