import { namesOf } from "./snippet.js";

/** A figure of one price level, never negative. A shape sums it over some levels of each side. */
export interface ShapeMeasure {
  readonly words: string;
  readonly reason: string;
  /** An expression in `level`, where `$side` stands for `bid` or `ask`. */
  readonly value: string;
  /** Given where `value` is of one order, at `position`: it folds `figure` into `total`. */
  readonly fold?: string;
  /** In place of the sum over levels, the least or the most of them, as a share of that sum. */
  readonly extreme?: "min" | "max";
}

/** How many levels of each side the scan reads. */
export const SHAPE_LEVELS = 10;
/** How far into a queue a walk goes, which bounds its cost. */
const WALKED_ORDERS = 32;

const measures = {
  depth: {
    words: "the resting size",
    reason: "the price moves where the book resists least",
    value: "book.$sideSize(level)",
  },
  thinnest_level: {
    words: "the thinnest level's share of the resting size",
    reason: "makers leave a hole where they fear that the price will run through",
    value: "book.$sideSize(level)",
    extreme: "min",
  },
  thickest_level: {
    words: "the thickest level's share of the resting size",
    reason: "one thick level acts as a wall",
    value: "book.$sideSize(level)",
    extreme: "max",
  },
  order_count: {
    words: "the number of orders",
    reason: "many orders stand for many opinions",
    value: "book.$sideCount(level)",
  },
  order_size: {
    words: "the mean size of an order",
    reason: "large resting orders belong to better-informed traders",
    value: "book.$sideSize(level) / Math.max(1, book.$sideCount(level))",
  },
  largest_order: {
    words: "the size of each queue's largest order",
    reason: "one large order acts as a wall",
    value: "book.$sideOrderSize(level, position)",
    fold: "Math.max(total, figure)",
  },
  front_order: {
    words: "the size of each queue's first order",
    reason: "the first order in a queue is the next to trade",
    value: "book.$sideOrderSize(level, 0)",
  },
  back_order: {
    words: "the size of each queue's last order",
    reason: "the newest order carries the newest opinion",
    value: "book.$sideOrderSize(level, Math.max(0, book.$sideCount(level) - 1))",
  },
  queue_age: {
    words: "the age of each queue's first order",
    reason: "a queue that has stood for long has been tested",
    value: "Math.log1p(book.$sideOrderAge(level, 0) || 0)",
  },
  fresh_orders: {
    words: "the number of orders under 5 s old",
    reason: "fresh orders reflect what is known now",
    value: "book.$sideOrderAge(level, position) < 5 ? 1 : 0",
    fold: "total + figure",
  },
  gaps: {
    words: "the distance from the mid",
    reason: "the price falls through gaps in the book",
    value: "Math.abs(book.$sidePrice(level) - book.mid) || 0",
  },
} satisfies Record<string, ShapeMeasure>;

export type MeasureName = keyof typeof measures;
export const SHAPE_MEASURES: Readonly<Record<MeasureName, ShapeMeasure>> = measures;
export const MEASURE_NAMES = namesOf(SHAPE_MEASURES);

/** The source of a function `name(book, level)` that gives the measure on one side. */
export function measureFunction(name: string, { value, fold }: ShapeMeasure, side: "bid" | "ask"): string[] {
  const figure = value.replaceAll("$side", side);
  const body = fold
    ? [
        "let total = 0;",
        `for (let position = 0; position < Math.min(book.${side}Count(level), ${WALKED_ORDERS}); position++) {`,
        `  const figure = ${figure};`,
        `  total = ${fold};`,
        "}",
        "return total;",
      ]
    : [`return ${figure};`];
  return [`function ${name}(book: Book, level: number): number {`, ...body.map((line) => `  ${line}`), "}"];
}
