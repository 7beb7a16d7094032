import type { Hooks } from "../book/kernel.js";
import type { Feature, FeatureDefinition, FeatureInput } from "../../feature/define-feature.js";
import { createDispatch, type Dispatch, type MarketViews } from "./dispatch.js";
import { INBOX_READY, RECORD_AT, RUNNING_FEATURE, WANTS_BOOKS } from "./layout.js";
import { compileModule, describeThrown } from "./modules.js";
import type { GuestFailure, Hook, ReplayPlan, SharedViews } from "./protocol.js";
import { changesFirst, shareChange, type SharedChanges, WANTS_CHANGES } from "./shared-change.js";

/** Stands in for a feature that has failed. */
const SILENT: Feature = Object.freeze({ value: () => NaN });

/** The running features. One that fails is silenced for good, with those that build on it; the rest go on. */
export class FeatureSet {
  readonly hooks: Hooks;
  /** New failures, until the host collects them. */
  readonly failures: GuestFailure[] = [];
  readonly #dispatch: Dispatch;
  /** The `WANTS_` bits of each instance. */
  readonly #wants: Int32Array;
  readonly #plan: ReplayPlan;
  readonly #views: SharedViews;
  readonly #main: MarketViews;
  readonly #related: readonly MarketViews[];
  readonly #changes: SharedChanges = new Map();
  readonly #modules: (() => unknown)[] = [];
  /** Evaluated for each feature and each file, so that no two share a top level. */
  readonly #definitions: FeatureDefinition[] = [];
  readonly #instances: Feature[];
  readonly #failed = new Set<number>();

  constructor(plan: ReplayPlan, views: SharedViews, main: MarketViews, related: readonly MarketViews[]) {
    this.#plan = plan;
    this.#views = views;
    this.#main = main;
    this.#related = related;
    this.#instances = plan.features.map(() => SILENT);
    this.#wants = new Int32Array(plan.features.length);
    this.#dispatch = createDispatch(plan, {
      ...main,
      ...views,
      related,
      threw: (feature, hook, thrown) => this.#fail(feature, hook, "threw", describeThrown(thrown)),
      misvalued: (feature, value) => this.#misvalued(feature, value),
    });
    for (const { on, sharesChange } of plan.features)
      if (sharesChange) this.#changes.set(on, shareChange((on === undefined ? main : related[on]).event));
    this.hooks = {
      ...this.#dispatch,
      ...changesFirst(this.#dispatch, this.#changes),
      createFeatures: () => this.#create(),
      createRelated: (on) => this.#create(on),
    };
  }

  /** Forgets the last file. */
  restart(): void {
    this.#definitions.length = 0;
    this.#failed.clear();
    this.#instances.fill(SILENT);
    this.#wants.fill(0);
  }

  /** Gives the features on one book a fresh start. */
  #create(on?: number): number {
    this.#changes.get(on)?.restart();
    let wants = this.#changes.has(on) ? WANTS_CHANGES : 0;
    for (const index of this.#plan.features.keys()) {
      if (this.#failed.has(index) || this.#plan.features[index].on !== on) continue;
      this.#views.cursor[RUNNING_FEATURE] = index;
      try {
        this.#createOne(index);
        wants |= this.#wants[index];
      } catch (thrown) {
        this.#fail(index, "create", "threw", describeThrown(thrown));
      }
    }
    this.#dispatch.adopt(this.#instances, this.#wants);
    return wants;
  }

  #createOne(index: number): void {
    const { code, params, inputs, actions, sharesChange, on } = this.#plan.features[index];
    const replaced = sharesChange ? { OrderChange: this.#changes.get(on)?.Reader } : {};
    const evaluate = (this.#modules[index] ??= compileModule(code, replaced));
    const definition = (this.#definitions[index] ??= evaluate() as FeatureDefinition);
    const named = Object.entries(inputs).map(([name, input]) => [name, this.#inputFrom(input, on)] as const);
    const instance = definition.create(
      Object.freeze({ ...params }),
      Object.freeze(Object.fromEntries(named)),
    );

    const { onEvent, onBook, value } = Object(instance) as Record<string, unknown>;
    const hooks = [onEvent, onBook].filter((hook) => hook !== undefined);
    if (![value, ...hooks].every((hook) => typeof hook === "function")) {
      const message = "create must return an object whose value, onEvent and onBook are functions.";
      return this.#fail(index, "create", "shape", { message });
    }
    this.#instances[index] = instance;
    this.#wants[index] = (onEvent ? actions : 0) | (onBook ? WANTS_BOOKS : 0);
  }

  /** The input is always shown the real book, and what it throws is the caller's to answer for. */
  #inputFrom(index: number, userOn?: number): FeatureInput {
    const { on } = this.#plan.features[index];
    const { book } = on === undefined ? this.#main : this.#related[on];
    if (on !== undefined && on !== userOn) {
      // That book has clears of its own, each of which replaces the instance.
      const [instances, inbox] = [this.#instances, this.#views.inboxes[on]];
      return Object.freeze({
        value: (): number => (inbox[INBOX_READY] ? Number(instances[index].value(book)) : NaN),
      });
    }
    const instance = this.#instances[index];
    return Object.freeze({ value: (): number => Number(instance.value(book)) });
  }

  #misvalued(index: number, value: unknown): number {
    const infinite = typeof value === "number";
    const kind = value === undefined || value === null ? String(value) : `a value of type ${typeof value}`;
    const message = `value returned ${infinite ? value : kind}.`;
    this.#fail(index, "value", infinite ? "infinite" : "not-a-number", { message });
    return NaN;
  }

  #fail(
    feature: number,
    hook: Hook,
    cause: GuestFailure["cause"],
    what: Pick<GuestFailure, "message" | "line">,
  ): void {
    if (this.#failed.has(feature)) return;
    this.#failed.add(feature);
    this.failures.push({
      feature,
      hook,
      cause,
      ...what,
      time: this.#views.clock[0],
      at: this.#views.cursor[RECORD_AT],
    });
    this.#instances[feature] = SILENT;
    this.#wants[feature] = 0;
    this.#dispatch.adopt(this.#instances, this.#wants);
    this.#plan.features.forEach(({ inputs }, dependent) => {
      const name = Object.keys(inputs).find((key) => inputs[key] === feature);
      if (name !== undefined)
        this.#fail(dependent, hook, "input-failed", { message: `Its input ${name} failed.` });
    });
  }
}
