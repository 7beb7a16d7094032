import type { Hooks } from "../book/kernel.js";
import type { Feature } from "../../feature/define-feature.js";
import type { Book, MarketEvent } from "../../feature/core/market.js";
import { EVENT_ACTION, FIRST_FEATURE, INBOX_READY, RUNNING_FEATURE } from "./layout.js";
import { compile } from "./lockdown.js";
import { type Hook, NO_FEATURE, type ReplayPlan, type SharedViews } from "./protocol.js";

/** The compiler inlines about this many small features into one function, and then gives up. */
const GROUP_SIZE = 16;

/** Calls one hook of every feature, each after those that it builds on. */
export interface Dispatch extends Omit<Hooks, "createFeatures" | "createRelated"> {
  /** Takes the features' current instances, and the `WANTS_` bits of each. */
  readonly adopt: (instances: readonly Feature[], wants: Int32Array) => void;
}

/** One book, as its features see it. */
export interface MarketViews {
  readonly event: MarketEvent;
  readonly book: Book;
}

export interface DispatchScope extends MarketViews, SharedViews {
  readonly related: readonly MarketViews[];
  readonly threw: (feature: number, hook: Hook, thrown: unknown) => void;
  /** Returns NaN. */
  readonly misvalued: (feature: number, value: unknown) => number;
}

const enter = (index: number): string => `cursor[${RUNNING_FEATURE}] = ${index};`;

const hook = (name: Hook, argument: string) => (index: number) =>
  `try { if (f${index}.${name} !== undefined) { ${enter(index)} f${index}.${name}(${argument}); } }
   catch (thrown) { threw(${index}, "${name}", thrown); }`;

function valueLine({ features }: ReplayPlan, index: number, column: number): string {
  const cell = `column${column}[at]`;
  if (index === NO_FEATURE) return `${cell} = NaN;`;
  const { on } = features[index];
  const call =
    on === undefined
      ? `f${index}.value(book)`
      : `inboxes[${on}][${INBOX_READY}] ? f${index}.value(related[${on}].book) : NaN`;
  return `try {
    ${enter(index)}
    const value = ${call};
    if (typeof value === "number" && !(Math.abs(value) > ${Number.MAX_VALUE})) ${cell} = value;
    else ${cell} = misvalued(${index}, value);
  } catch (thrown) { ${cell} = NaN; threw(${index}, "value", thrown); }`;
}

/** Cuts a list into groups of neighbours that are alike. */
function groupsOf<T>(items: readonly T[], kindOf: (item: T) => number = () => 0): T[][] {
  const groups: T[][] = [];
  for (const item of items) {
    const last = groups.at(-1);
    if (last && last.length < GROUP_SIZE && kindOf(last[0]) === kindOf(item)) last.push(item);
    else groups.push([item]);
  }
  return groups;
}

/**
 * A loop over an array of features would have one call site for them all, which no compiler can
 * inline. This writes the loop out, with a call site for each. Only numbers go into the text.
 */
export function createDispatch(plan: ReplayPlan, scope: DispatchScope): Dispatch {
  const { features, columns, stride } = plan;
  const indexes = features.map((_, index) => index);
  const watching = (on?: number): number[] => indexes.filter((index) => features[index].on === on);
  const declarations = indexes.map((index) => `var f${index};`);
  const adoptions = indexes.map((index) => `f${index} = instances[${index}];`);

  /** Makes the lines a function of their own, and returns its call. */
  function setApart(lines: readonly string[], parameter: string = ""): string {
    const name = `group${declarations.length}`;
    declarations.push(`const ${name} = (${parameter}) => { ${lines.join("\n")} };`);
    return `${name}(${parameter});`;
  }

  function inGroups(lines: readonly string[], parameter?: string): string {
    const [first = [], ...rest] = groupsOf(lines);
    return [...first, ...rest.map((group) => setApart(group, parameter))].join("\n");
  }

  /** Features that read the same actions are skipped together. Those with inputs keep their order, and go last. */
  function onEvent(on: number | undefined, view: string): string {
    const actionsOf = (index: number): number => features[index].actions;
    const rank = (index: number): number =>
      Object.keys(features[index].inputs).length > 0 ? Number.MAX_VALUE : actionsOf(index);
    const ordered = watching(on).sort((a, b) => rank(a) - rank(b));
    const calls = groupsOf(ordered, actionsOf).map((group) => {
      const wanted = `wanted${group[0]}`;
      declarations.push(`var ${wanted} = 0;`);
      adoptions.push(`${wanted} = ${group.map((index) => `wants[${index}]`).join(" | ")};`);
      return `if (action & ${wanted}) ${setApart(group.map(hook("onEvent", view)))}`;
    });
    return `const action = 1 << eventWords[${EVENT_ACTION}];\n${calls.join("\n")}`;
  }

  const onBook = (on: number | undefined, view: string): string =>
    inGroups(watching(on).map(hook("onBook", view)));
  const forRelated = (body: (on: number) => string): string =>
    plan.delays.map((_, on) => `if (on === ${on}) { ${body(on)} }`).join("\n");

  // Views of one length let the compiler check a row's index once for all its columns.
  for (const column of columns.keys()) {
    const start = (FIRST_FEATURE + column) * stride;
    const end = start + stride + plan.outputLength / 2;
    declarations.push(`const column${column} = output.subarray(${start}, ${end});`);
  }
  const books = onBook(undefined, "book");
  const values = inGroups(
    columns.map((index, column) => valueLine(plan, index, column)),
    "at",
  );
  const hooks = `
    onEvent() { ${onEvent(undefined, "event")} },
    onBook() { ${books} },
    onRelatedEvent(on) { ${forRelated((on) => onEvent(on, `related[${on}].event`))} },
    onRelatedBook(on) { ${forRelated((on) => onBook(on, `related[${on}].book`))} },
    values(at) { ${values} },
    onBookThenValues(at) { ${books} ${values} },`;
  const source = `"use strict";
    const { event, book, related, inboxes, cursor, eventWords, output, threw, misvalued } = scope;
    ${declarations.join("\n")}
    return { adopt(instances, wants) { ${adoptions.join("\n")} }, ${hooks} };`;
  return compile("scope", source)(scope) as Dispatch;
}
