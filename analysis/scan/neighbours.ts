import { FORMS } from "./grammar/forms.js";
import { SHAPE_LEVELS } from "./grammar/measures.js";
import { type Condition, type Flow, type Gauge, type Recipe, withCondition } from "./grammar/recipe.js";
import { namesOf } from "./grammar/snippet.js";
import { CONTEXTS } from "./grammar/states.js";
import { STREAMS } from "./grammar/streams.js";
import { canRemember } from "./seeds.js";
import { rounded } from "./table/bins.js";
import type { Vocabulary } from "./vocabulary.js";

const MAX_CONDITIONS = 3;
const STRETCHES = [0.5, 0.75, 1.3, 2];
/** The range of half-lives, in horizons. */
const HALF_LIVES = { least: 0.02, most: 15 };
const SIDES = ["signed", "bid", "ask", "both"] as const;

function flowChanges(flow: Flow, vocabulary: Vocabulary, additions: readonly Condition[]): Partial<Flow>[] {
  const { stream, conditions, rest } = flow;
  const moved = conditions.flatMap(({ attribute, isHigh, edge }) => {
    const edges = vocabulary.recipeEdges(stream, attribute, 0.1);
    const at = edges.findLastIndex((each) => each <= edge);
    const near = [-3, -1, 1, 3].flatMap((step) => edges[at + step] ?? []);
    return near.map((each) => vocabulary.condition(stream, attribute, isHigh, each));
  });
  const share = conditions.reduce((product, condition) => product * condition.share, 1);
  const rests = conditions.length === 0 ? [] : rest > 0 ? [0, rest * 0.6, rest * 1.6] : [share / (1 - share)];
  return [
    ...conditions.map((dropped) => ({
      conditions: conditions.filter((each) => each !== dropped),
      rest: conditions.length > 1 ? rest : 0,
    })),
    ...[...moved, ...additions]
      .map((condition) => ({ conditions: withCondition(conditions, condition) }))
      .filter((change) => change.conditions.length <= MAX_CONDITIONS),
    ...rests.filter((each) => each < 10).map((each) => ({ rest: each && rounded(each) })),
    ...(["count", "root", "size"] as const).map((weight) => ({ weight })),
    { form: "sum" },
    { side: "signed" },
  ];
}

function flowVariants({ stream, conditions, side }: Flow, vocabulary: Vocabulary): Partial<Flow>[] {
  const relatives = vocabulary.streams.filter(
    (other) => STREAMS[other].nets?.includes(stream) || STREAMS[stream].nets?.includes(other),
  );
  return [
    ...SIDES.map((side) => ({ side })),
    // A flow with no sign is always the whole of its own total.
    ...namesOf(FORMS)
      .filter((form) => form !== "share" || side === "signed")
      .map((form) => ({ form })),
    ...relatives.map((other) => ({
      stream: other,
      conditions: conditions.map(({ attribute, isHigh, edge }) =>
        vocabulary.condition(other, attribute, isHigh, edge),
      ),
    })),
  ];
}

function gaugeNeighbours(gauge: Recipe & Gauge, vocabulary: Vocabulary): Recipe[] {
  const memories = gauge.kind === "mid" || !canRemember(gauge) ? [] : (["now", "smoothed", "shift"] as const);
  const remembering = memories.map((memory) => ({ ...gauge, memory }));
  if (gauge.kind !== "shape") return remembering;
  const spans = [-2, -1, 0, 1, 2]
    .flatMap((a) =>
      [-2, -1, 0, 1, 2]
        .filter((b) => a === 0 || b === 0 || a === b)
        .map((b) => ({ from: gauge.from + a, to: gauge.to + b })),
    )
    .filter(({ from, to }) => from >= 0 && from <= to && to < SHAPE_LEVELS);
  const changes = [
    ...spans,
    ...SIDES.map((side) => ({ side })),
    ...vocabulary.measures.map((measure) => ({ measure })),
  ];
  return [
    ...remembering,
    ...changes
      .map((change) => ({ ...gauge, ...change }))
      .filter((each) => each.memory === "now" || canRemember(each)),
  ];
}

/** Recipes that differ a little from this one. `additions` are conditions that the screen suggests. */
export function neighboursOf(
  recipe: Recipe,
  vocabulary: Vocabulary,
  horizonS: number,
  additions: readonly Condition[],
): Recipe[] {
  const halfLivesS = STRETCHES.map((factor) => rounded(factor * recipe.halfLifeS)).filter(
    (each) => each >= HALF_LIVES.least * horizonS && each <= HALF_LIVES.most * horizonS,
  );
  return [
    ...halfLivesS.map((halfLifeS) => ({ ...recipe, halfLifeS })),
    { ...recipe, context: undefined },
    ...(recipe.kind === "flow"
      ? flowChanges(recipe, vocabulary, additions).map((change) => ({ ...recipe, ...change }))
      : gaugeNeighbours(recipe, vocabulary)),
  ];
}

/** Changes of kind rather than of degree. They seldom pay, so they are tried less often. */
export function variantsOf(recipe: Recipe, vocabulary: Vocabulary): Recipe[] {
  const changes =
    recipe.kind === "flow"
      ? flowVariants(recipe, vocabulary).map((change) => ({ ...recipe, ...change }))
      : [];
  return [...CONTEXTS.map((context) => ({ ...recipe, context })), ...changes];
}
