import { type Snippet, USUAL_S } from "./snippet.js";
import { type Attribute, COMMON, PLAUSIBLE, UNUSUAL } from "./attribute.js";

const multipleOf = (lots: number, cost: number): Attribute => ({
  type: "flag",
  meaning: `its size is a multiple of ${lots}`,
  tags: ["unround", "round"],
  cost,
  value: `$size % ${lots} === 0`,
});

/** An order is forgotten once this many later ones have arrived, which bounds a module's memory. */
const REMEMBERED_ORDERS = 16_384;
const AMENDED: Snippet = {
  state: [`const amendedOrders = new Float64Array(${REMEMBERED_ORDERS}).fill(NaN);`],
  watch: [
    "const slot = event.orderNumber % amendedOrders.length || 0;",
    "const wasAmended = amendedOrders[slot] === event.orderNumber;",
    'if (event.action === "modify") amendedOrders[slot] = event.orderNumber;',
  ],
};

/** What the event's own order tells. */
export const ORDER_ATTRIBUTES = {
  level: {
    type: "whole",
    meaning: "level",
    tags: ["near", "deep"],
    cost: COMMON,
    value: "event.level",
    range: [1, 40],
  },
  size: {
    type: "real",
    meaning: "size",
    tags: ["small", "large"],
    cost: COMMON,
    value: "$size",
    range: [1.2, 50_000],
  },
  age_s: {
    type: "real",
    meaning: "order's age in seconds",
    tags: ["young", "old"],
    cost: COMMON,
    value: "event.orderAge",
    range: [0, 3000],
  },
  size_multiple: {
    type: "real",
    meaning: "size as a multiple of the usual",
    tags: ["undersized", "outsized"],
    cost: PLAUSIBLE,
    value: "$size / sizes.mean",
    needs: {
      state: [`const sizes = new DecayedStats(${USUAL_S});`],
      own: ["sizes.update(event.time, $size);"],
    },
  },
  size_ahead: {
    type: "real",
    meaning: "size ahead in the queue",
    tags: ["front", "rear"],
    cost: PLAUSIBLE,
    value: "event.sizeAhead",
  },
  order_share: {
    type: "real",
    meaning: "size as a share of the resting order",
    tags: ["slight", "sweeping"],
    cost: UNUSUAL,
    value: "$size / event.previousSize",
  },
  amended: {
    type: "flag",
    meaning: "its order was amended or partly filled earlier",
    tags: ["untouched", "amended"],
    cost: PLAUSIBLE,
    value: "wasAmended",
    needs: AMENDED,
  },
  odd_size: {
    type: "flag",
    meaning: "its size is odd",
    tags: ["even", "odd"],
    cost: UNUSUAL,
    value: "$size % 2 === 1",
  },
  fives: multipleOf(5, PLAUSIBLE),
  tens: multipleOf(10, UNUSUAL),
  hundreds: multipleOf(100, UNUSUAL),
  whole_price: {
    type: "flag",
    meaning: "its price is a whole number",
    tags: ["fractional_price", "whole_price"],
    cost: UNUSUAL,
    value: "Number.isInteger(event.price)",
  },
} satisfies Record<string, Attribute>;
