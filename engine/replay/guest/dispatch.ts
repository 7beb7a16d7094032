import type { Hooks } from "../book/kernel.js";
import type { Feature } from "../../feature/define-feature.js";
import type { Book, MarketEvent } from "../../feature/core/market.js";
import { FIRST_FEATURE, INBOX_READY, RUNNING_FEATURE } from "./layout.js";
import { compile } from "./lockdown.js";
import { type Hook, NO_FEATURE, type ReplayPlan } from "./protocol.js";

/** Calls one hook of every feature, in order. */
export interface Dispatch extends Omit<Hooks, "createFeatures" | "createRelated"> {
  /** Takes the features' current instances. */
  readonly adopt: (instances: readonly Feature[]) => void;
}

/** One book, as its features see it. */
export interface MarketViews {
  readonly event: MarketEvent;
  readonly book: Book;
}

export interface DispatchScope extends MarketViews {
  readonly related: readonly MarketViews[];
  readonly inboxes: readonly Int32Array[];
  readonly cursor: Int32Array;
  readonly output: Float64Array;
  readonly threw: (feature: number, hook: Hook, thrown: unknown) => void;
  /** Returns NaN. */
  readonly misvalued: (feature: number, value: unknown) => number;
}

/**
 * A loop over an array of features would have one call site for them all, which no compiler can
 * inline. This writes the loop out, with a call site for each. Only indexes go into the text.
 */
export function createDispatch(plan: ReplayPlan, scope: DispatchScope): Dispatch {
  const indexes = plan.features.map((_, index) => index);
  const forEach = (line: (index: number) => string): string => indexes.map(line).join("\n");
  const forEachOn = (on: number | undefined, line: (index: number) => string): string =>
    forEach((index) => (plan.features[index].on === on ? line(index) : ""));
  const forRelated = (name: Hook, view: string): string =>
    plan.delays
      .map((_, on) => `if (on === ${on}) { ${forEachOn(on, hook(name, `related[${on}].${view}`))} }`)
      .join("\n");
  const enter = (index: number): string => `cursor[${RUNNING_FEATURE}] = ${index};`;

  const hook = (name: Hook, argument: string) => (index: number) =>
    `try { if (f${index}.${name} !== undefined) { ${enter(index)} f${index}.${name}(${argument}); } }
     catch (thrown) { threw(${index}, "${name}", thrown); }`;

  const value = (index: number, column: number): string => {
    const cell = `output[at + ${(FIRST_FEATURE + column) * plan.stride}]`;
    if (index === NO_FEATURE) return `${cell} = NaN;`;
    const { on } = plan.features[index];
    const call =
      on === undefined
        ? `f${index}.value(book)`
        : `inboxes[${on}][${INBOX_READY}] ? f${index}.value(related[${on}].book) : NaN`;
    return `try {
      ${enter(index)}
      const value = ${call};
      if (typeof value === "number" && Math.abs(value) !== Infinity) ${cell} = value;
      else ${cell} = misvalued(${index}, value);
    } catch (thrown) { ${cell} = NaN; threw(${index}, "value", thrown); }`;
  };

  const onBook = forEachOn(undefined, hook("onBook", "book"));
  const values = plan.columns.map(value).join("\n");
  const source = `"use strict";
    const { event, book, related, inboxes, cursor, output, threw, misvalued } = scope;
    ${forEach((index) => `var f${index};`)}
    return {
      adopt(instances) { ${forEach((index) => `f${index} = instances[${index}];`)} },
      onEvent() { ${forEachOn(undefined, hook("onEvent", "event"))} },
      onBook() { ${onBook} },
      onRelatedEvent(on) { ${forRelated("onEvent", "event")} },
      onRelatedBook(on) { ${forRelated("onBook", "book")} },
      values(at) { ${values} },
      onBookThenValues(at) { ${onBook} ${values} },
    };`;
  return compile("scope", source)(scope) as Dispatch;
}
