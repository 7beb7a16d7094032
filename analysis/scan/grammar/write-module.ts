import { ATTRIBUTES } from "./attributes.js";
import { describeRecipe, idOf, reasonFor } from "./describe.js";
import { FORMS } from "./forms.js";
import { measureFunction, SHAPE_MEASURES } from "./measures.js";
import { type ModuleParts, moduleSource } from "./module-source.js";
import type { Condition, Flow, Gauge, Recipe, Shape } from "./recipe.js";
import type { Snippet } from "./snippet.js";
import { INTERACTIONS, STATES } from "./states.js";
import { STREAMS } from "./streams.js";

type Term = Pick<ModuleParts, "snippets" | "helpers" | "uses" | "stream"> & { readonly value: string };

/** A recipe as an ordinary feature module. The scan learns the direction from the data, so the hypothesis claims none. */
export function writeModule(recipe: Recipe): string {
  const { context, halfLifeS } = recipe;
  const term = recipe.kind === "flow" ? flowTerm(recipe, halfLifeS) : gaugeTerm(recipe, halfLifeS);
  const state = context && STATES[context.state];
  return moduleSource({
    ...term,
    id: idOf(recipe),
    hypothesis: `The mid's next move depends on ${describeRecipe(recipe)}, because ${reasonFor(recipe)}.`,
    snippets: [...term.snippets, state?.needs ?? {}],
    value: state
      ? [
          `const signal = ${term.value};`,
          `const ${context.state} = ${state.value};`,
          `return ${INTERACTIONS[context.how].code(context.state)};`,
        ]
      : [`return ${term.value};`],
  });
}

function testOf({ attribute, isHigh, edge }: Condition): { test: string; params: Snippet["params"] } {
  const { type, value } = ATTRIBUTES[attribute];
  if (type === "flag")
    return {
      test: isHigh ? value : value.includes(" === ") ? value.replace(" === ", " !== ") : `!${value}`,
      params: {},
    };
  const param = `${isHigh ? "min" : "max"}_${attribute}`;
  const [relation, bound] = isHigh
    ? [">=", edge]
    : type === "whole"
      ? ["<=", Math.ceil(edge) - 1]
      : ["<", edge];
  return {
    test: `${value.includes("?") ? `(${value})` : value} ${relation} ${param}`,
    params: { [param]: bound },
  };
}

function flowTerm({ stream, conditions, weight, side, rest, form }: Flow, halfLifeS: number): Term {
  const { direction, needs } = STREAMS[stream];
  const { second, code } = FORMS[form];
  const tests = conditions.map(testOf);
  const passes = tests.map(({ test }) => test).join(" && ");
  const factors = [
    side === "signed" && "event.sign",
    direction,
    { count: false, root: "Math.sqrt($size)", size: "$size" }[weight],
    rest > 0 && "(counts ? 1 : -others_weight)",
  ];
  const amount = factors.filter(Boolean).join(" * ") || "1";
  const secondHalfLife = second?.halfLives === 1 ? "half_life_s" : `${second?.halfLives} * half_life_s`;
  const own = [
    ...(side === "bid" || side === "ask" ? [`if (event.sign !== ${side === "bid" ? 1 : -1}) return;`] : []),
    ...(passes ? [`const counts = ${passes};`] : []),
    ...(passes && rest === 0 ? ["if (!counts) return;"] : []),
    ...(second
      ? [
          `const amount = ${amount};`,
          "flow.update(event.time, amount);",
          `${second.name}.update(event.time, ${second.code});`,
        ]
      : [`flow.update(event.time, ${amount});`]),
  ];
  const flow: Snippet = {
    params: { half_life_s: halfLifeS, ...(rest > 0 && { others_weight: rest }) },
    state: [
      "const flow = new DecayedSum(half_life_s);",
      ...(second ? [`const ${second.name} = new DecayedSum(${secondHalfLife});`] : []),
    ],
    own,
  };
  const attributes = conditions.map(({ attribute }) => ATTRIBUTES[attribute].needs ?? {});
  return {
    stream: STREAMS[stream],
    snippets: [needs ?? {}, ...attributes, ...tests.map(({ params }) => ({ params })), flow],
    value: code,
  };
}

function shapeHelpers({ measure, from, to, side }: Shape): string[][] {
  const sides = side === "bid" || side === "ask" ? [side] : (["bid", "ask"] as const);
  const { extreme } = SHAPE_MEASURES[measure];
  const value = {
    signed: extreme ? "bid - ask" : "imbalance(bid, ask)",
    both: "bid + ask",
    bid: "bid",
    ask: "ask",
  }[side];
  const levels = Array.from({ length: to - from + 1 }, (_, i) => from + i).join(", ");
  const sums = extreme
    ? sides.flatMap((name) => [
        `const ${name}s = [${levels}].map((level) => ${name}At(book, level));`,
        `const ${name} = Math.${extreme}(...${name}s) / ${name}s.reduce((sum, size) => sum + size) || 0;`,
      ])
    : from === to
      ? sides.map((name) => `const ${name} = ${name}At(book, ${to});`)
      : [
          ...sides.map((name) => `let ${name} = 0;`),
          `for (let level = ${from}; level <= ${to}; level++) {`,
          ...sides.map((name) => `  ${name} += ${name}At(book, level);`),
          "}",
        ];
  return [
    ...sides.map((name) => measureFunction(`${name}At`, SHAPE_MEASURES[measure], name)),
    [
      "function shapeOf(book: Book): number {",
      ...[...sums, `return ${value};`].map((line) => `  ${line}`),
      "}",
    ],
  ];
}

function gaugeTerm(gauge: Gauge, halfLifeS: number): Term {
  const now = { shape: "shapeOf(book)", feature: "input.value(book)", mid: "book.mid" }[gauge.kind];
  const source = {
    helpers: gauge.kind === "shape" ? shapeHelpers(gauge) : [],
    uses: gauge.kind === "feature" ? gauge.id : undefined,
  };
  if (gauge.memory === "now") return { ...source, snippets: [], value: now };
  const average: Snippet = {
    params: { half_life_s: halfLifeS },
    state: ["const average = new TimeAverage(half_life_s);"],
    onBook: [`average.update(book.time, ${now});`],
  };
  return {
    ...source,
    snippets: [average],
    value: `${gauge.memory === "shift" ? `${now} - ` : ""}average.at(book.time)`,
  };
}
