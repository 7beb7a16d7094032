import { type AttributeName, ATTRIBUTES } from "./attributes.js";
import type { FormName } from "./forms.js";
import type { MeasureName } from "./measures.js";
import { type Context, INTERACTIONS } from "./states.js";
import { type StreamName, STREAMS } from "./streams.js";

/** `attribute >= edge`, or `attribute < edge`. */
export interface Condition {
  readonly attribute: AttributeName;
  readonly isHigh: boolean;
  readonly edge: number;
  /** Of its stream's events on train, how many pass it. */
  readonly share: number;
}

/** Some of a stream's events, and what each counts for. */
export interface Selection {
  readonly stream: StreamName;
  readonly conditions: readonly Condition[];
  readonly weight: "count" | "root" | "size";
}

/** `signed` sets the bids against the asks. */
export type RecipeSide = "signed" | "bid" | "ask" | "both";

/** A decayed sum over events. */
export interface Flow extends Selection {
  readonly kind: "flow";
  readonly side: RecipeSide;
  /** Each event that fails the conditions counts against, by this much. */
  readonly rest: number;
  readonly form: FormName;
}

/** A measure of the resting orders, from one level to another. */
export interface Shape {
  readonly kind: "shape";
  readonly measure: MeasureName;
  readonly from: number;
  readonly to: number;
  readonly side: RecipeSide;
}

/** A value that holds between events: now, averaged over time, or less that average. */
export type Gauge = (Shape | { readonly kind: "feature"; readonly id: string } | { readonly kind: "mid" }) & {
  readonly memory: "now" | "smoothed" | "shift";
};

/** One feature that the scan can score and write. Plain JSON. */
export type Recipe = (Flow | Gauge) & { readonly halfLifeS: number; readonly context?: Context };

export function flowOf(selection: Selection, halfLifeS: number): Recipe & Flow {
  const { stream, conditions, weight } = selection;
  return { kind: "flow", stream, conditions, weight, side: "signed", rest: 0, form: "sum", halfLifeS };
}

/** It takes the place of any condition on the same end of the same attribute. */
export function withCondition(conditions: readonly Condition[], added: Condition): Condition[] {
  const others = conditions.filter(
    ({ attribute, isHigh }) => attribute !== added.attribute || isHigh !== added.isHigh,
  );
  const order = ({ attribute, isHigh }: Condition): string => `${attribute} ${!isHigh}`;
  return [...others, added].sort((a, b) => (order(a) < order(b) ? -1 : 1));
}

export function selectionKey({ stream, conditions, weight }: Selection): string {
  return [
    stream,
    weight,
    ...conditions.map(({ attribute, isHigh, edge }) => `${attribute}${isHigh ? ">=" : "<"}${edge}`),
  ].join(" ");
}

/** What it is about. Recipes of one subject are mostly relatives. */
export function subjectOfRecipe(recipe: Recipe): string {
  if (recipe.kind === "flow") return recipe.stream;
  return recipe.kind === "shape"
    ? recipe.measure
    : recipe.kind === "feature"
      ? `feature ${recipe.id}`
      : "mid";
}

/** Equal for recipes that compute the same. */
export function recipeKey(recipe: Recipe): string {
  const { halfLifeS, context } = recipe;
  const parts =
    recipe.kind === "flow"
      ? [selectionKey(recipe), recipe.side, recipe.rest, recipe.form, halfLifeS]
      : [
          subjectOfRecipe(recipe),
          ...(recipe.kind === "shape" ? [recipe.from, recipe.to, recipe.side] : []),
          recipe.memory === "now" ? "now" : `${recipe.memory} ${halfLifeS}`,
        ];
  return [...parts, ...(context ? [context.how, context.state] : [])].join(" ");
}

const WEIGHT_COST = { count: 1, size: 1.1, root: 1.6 };
const ONE_SIDE_COST = 4;

/** A condition that keeps more than this only trims a stream, which is seldom what a signal does. */
const TRIMMING = { share: 0.8, cost: 1.5 };
/** Half-lives within this range of horizons are usual. Each doubling beyond it has a cost. */
const USUAL_MEMORY = { least: 0.2, most: 2, cost: 1.2 };

function conditionCost({ attribute, share }: Condition): number {
  const { cost, type } = ATTRIBUTES[attribute];
  // A choice of end, and for a number also of one among a few edges that really differ.
  return cost + (type === "flag" ? 0.7 : 1.6) + (share > TRIMMING.share ? TRIMMING.cost : 0);
}

function memoryCost(horizons: number): number {
  const { least, most, cost } = USUAL_MEMORY;
  return cost * Math.max(0, Math.log2(horizons / most), Math.log2(least / horizons));
}

/**
 * How much searching it takes to arrive at a recipe, in nats: the logarithm of the number of choices that
 * were as plausible. Chance alone gives one of N recipes a t²/2 of about ln N, so that is what it must beat.
 */
export function costOf(recipe: Recipe, horizonS: number): number {
  const memory = memoryCost(recipe.halfLifeS / horizonS);
  const context = recipe.context ? INTERACTIONS[recipe.context.how].cost : 0;
  const side = "side" in recipe && recipe.side !== "signed" ? ONE_SIDE_COST : 0;
  if (recipe.kind !== "flow") {
    const subject = { shape: 5, feature: 5.5, mid: 3.5 }[recipe.kind];
    return context + side + subject + (recipe.memory === "now" ? 0 : 2 + memory);
  }
  const conditions = recipe.conditions.reduce((sum, condition) => sum + conditionCost(condition), 0);
  const isOldNews = STREAMS[recipe.stream].isBuiltIn && recipe.conditions.length === 0 && !recipe.context;
  const extras =
    (isOldNews ? 1.5 : 0) + (recipe.rest > 0 ? 1 : 0) + memory + (recipe.form === "sum" ? 0 : 3.2);
  return context + side + STREAMS[recipe.stream].cost + WEIGHT_COST[recipe.weight] + conditions + extras;
}
