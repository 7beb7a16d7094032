import type { Hooks } from "../book/kernel.js";
import type { Feature } from "../../feature/define-feature.js";
import type { Book, MarketEvent } from "../../feature/core/market.js";
import { FIRST_FEATURE, RUNNING_FEATURE } from "./layout.js";
import { compile } from "./lockdown.js";
import { type Hook, NO_FEATURE, type ReplayPlan } from "./protocol.js";

/** Calls one hook of every feature, in order. */
export interface Dispatch extends Omit<Hooks, "createFeatures"> {
  /** Takes the features' current instances. */
  readonly adopt: (instances: readonly Feature[]) => void;
}

export interface DispatchScope {
  readonly event: MarketEvent;
  readonly book: Book;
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
  const enter = (index: number): string => `cursor[${RUNNING_FEATURE}] = ${index};`;

  const hook = (name: Hook, argument: string) => (index: number) =>
    `try { if (f${index}.${name} !== undefined) { ${enter(index)} f${index}.${name}(${argument}); } }
     catch (thrown) { threw(${index}, "${name}", thrown); }`;

  const value = (index: number, column: number): string => {
    const cell = `output[at + ${(FIRST_FEATURE + column) * plan.stride}]`;
    if (index === NO_FEATURE) return `${cell} = NaN;`;
    return `try {
      ${enter(index)}
      const value = f${index}.value(book);
      if (typeof value === "number" && Math.abs(value) !== Infinity) ${cell} = value;
      else ${cell} = misvalued(${index}, value);
    } catch (thrown) { ${cell} = NaN; threw(${index}, "value", thrown); }`;
  };

  const onBook = forEach(hook("onBook", "book"));
  const values = plan.columns.map(value).join("\n");
  const source = `"use strict";
    const { event, book, cursor, output, threw, misvalued } = scope;
    ${forEach((index) => `var f${index};`)}
    return {
      adopt(instances) { ${forEach((index) => `f${index} = instances[${index}];`)} },
      onEvent() { ${forEach(hook("onEvent", "event"))} },
      onBook() { ${onBook} },
      values(at) { ${values} },
      onBookThenValues(at) { ${onBook} ${values} },
    };`;
  return compile("scope", source)(scope) as Dispatch;
}
