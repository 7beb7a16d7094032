import { ATTRIBUTES } from "./attributes.js";
import { FORMS } from "./forms.js";
import { SHAPE_MEASURES } from "./measures.js";
import type { Condition, Flow, Gauge, Recipe, RecipeSide } from "./recipe.js";
import { INTERACTIONS, STATES } from "./states.js";
import { STREAMS } from "./streams.js";

/** Leaves room for a number within the 64 characters of an id. */
const MAX_ID_LENGTH = 58;
/** A condition that keeps more than this is named for what it leaves out: sizes from 2 up are not "large". */
const MOST = 0.6;

const SIDE_WORDS: Record<RecipeSide, string> = {
  signed: "bids against asks",
  bid: "on the buy side alone",
  ask: "on the sell side alone",
  both: "on both sides together",
};
const WEIGHT_WORDS = { count: "the number", root: "the root-size-weighted number", size: "the size" };

const listed = (parts: readonly (string | false | undefined)[], separator: string): string =>
  parts.filter(Boolean).join(separator);

export function conditionWords({ attribute, isHigh, edge }: Omit<Condition, "share">): string {
  const { type, meaning } = ATTRIBUTES[attribute];
  if (type === "flag") return isHigh ? meaning : `not (${meaning})`;
  const bound = isHigh
    ? `at least ${edge}`
    : type === "whole"
      ? `at most ${Math.ceil(edge) - 1}`
      : `below ${edge}`;
  return `the ${meaning} is ${bound}`;
}

function conditionTag({ attribute, isHigh, share }: Condition): string {
  const { type, tags } = ATTRIBUTES[attribute];
  return type !== "flag" && share > MOST ? `non_${tags[Number(!isHigh)]}` : tags[Number(isHigh)];
}

function flowWords({ stream, conditions, weight, side, rest, form }: Flow): string[] {
  const where = conditions.map(conditionWords).join(" and ");
  return [
    `${WEIGHT_WORDS[weight]} of recent ${STREAMS[stream].words}${where && ` where ${where}`}`,
    rest > 0 ? `less ${rest} times the others` : "",
    side === "signed" && stream === "trades" ? "buys against sells" : SIDE_WORDS[side],
    FORMS[form].words ?? "",
  ];
}

function gaugeWords(gauge: Gauge): string[] {
  const memory = { now: "", smoothed: "smoothed", shift: "less its recent average" }[gauge.memory];
  if (gauge.kind !== "shape") return [gauge.kind === "mid" ? "the mid" : gauge.id, memory];
  const { measure, from, to, side } = gauge;
  return [
    `${SHAPE_MEASURES[measure].words} at ${from === to ? `level ${to}` : `levels ${from} to ${to}`}`,
    SIDE_WORDS[side],
    memory,
  ];
}

/** What the recipe computes, as a phrase. */
export function describeRecipe(recipe: Recipe): string {
  const { context, halfLifeS } = recipe;
  const words = recipe.kind === "flow" ? flowWords(recipe) : gaugeWords(recipe);
  const decays = recipe.kind === "flow" || recipe.memory !== "now";
  return listed(
    [
      ...words,
      decays && `with a half-life of ${halfLifeS} s`,
      context && INTERACTIONS[context.how].words(STATES[context.state]),
    ],
    ", ",
  );
}

export function reasonFor(recipe: Recipe): string {
  if (recipe.kind === "flow") return STREAMS[recipe.stream].reason;
  if (recipe.kind === "shape") return SHAPE_MEASURES[recipe.measure].reason;
  return recipe.kind === "mid"
    ? "prices take time to settle after news"
    : "a signal's worth depends on its setting";
}

/** A feature id. Where it would be too long, words go from the front: it says less, and nothing false. */
export function idOf(recipe: Recipe): string {
  const side = "side" in recipe && recipe.side !== "signed" && recipe.side;
  const tags =
    recipe.kind === "flow"
      ? [
          ...new Set(recipe.conditions.map(conditionTag)),
          recipe.rest > 0 && "vs_other",
          side,
          recipe.stream,
          recipe.weight !== "count" && "by_size",
          recipe.form !== "sum" && recipe.form,
        ]
      : [
          recipe.kind === "shape" &&
            (recipe.from === recipe.to ? `level_${recipe.to}` : `levels_${recipe.from}_to_${recipe.to}`),
          recipe.kind === "shape"
            ? `${recipe.measure}_${side || "imbalance"}`
            : recipe.kind === "mid"
              ? "mid"
              : recipe.id,
          recipe.memory !== "now" && recipe.memory,
        ];
  tags.push(recipe.context ? INTERACTIONS[recipe.context.how].tag(recipe.context.state) : false);
  while (listed(tags, "_").length > MAX_ID_LENGTH) tags.shift();
  return listed(tags, "_");
}
