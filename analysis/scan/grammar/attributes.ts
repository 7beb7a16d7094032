import { namesOf, type Snippet, USUAL_S } from "./snippet.js";

/** Something to know about an event, which a condition can test. */
export interface Attribute {
  /** A flag is 0 or 1. A whole number is compared as `<= n`, and a real one as `< x`. */
  readonly type: "flag" | "whole" | "real";
  /** A noun for a number, and for a flag what is true of the event. */
  readonly meaning: string;
  /** What to call the events at its low end and at its high end. */
  readonly tags: readonly [low: string, high: string];
  /** In nats: see `costOf`. */
  readonly cost: number;
  /** An expression. NaN, where the data does not tell, passes no condition. */
  readonly value: string;
  readonly needs?: Snippet;
  /** The edges that a recipe may use. Past them a module would be constant on the mock market, and so rejected. */
  readonly range?: readonly [least: number, most: number];
}

const COMMON = 2.3;
const PLAUSIBLE = 4;
const UNUSUAL = 5.2;

const QUOTES: Snippet = {
  state: ["let spread = NaN;", "let tightest = Infinity;"],
  onBook: ["spread = book.spread;", "tightest = Math.min(tightest, spread);"],
};
const MID: Snippet = {
  state: ["let mid = NaN;", "let movedAt = NaN;", "let lastMove = NaN;"],
  onBook: [
    "if (book.mid !== mid) {",
    "  lastMove = Math.sign(book.mid - mid);",
    "  movedAt = book.time;",
    "  mid = book.mid;",
    "}",
  ],
};

/** Seconds since the latest `action` whose sign is the event's own, or with `-` the opposite. */
function since(
  name: string,
  action: string,
  relation: "" | "-",
): Pick<Attribute, "type" | "value" | "needs"> {
  const last = `last${name}`;
  return {
    type: "real",
    value: `since${name}`,
    needs: {
      state: [`const ${last} = { buy: NaN, sell: NaN };`],
      watch: [
        `const since${name} = event.time - (${relation}event.sign > 0 ? ${last}.buy : ${last}.sell);`,
        `if (event.action === "${action}" && event.sign > 0) ${last}.buy = event.time;`,
        `if (event.action === "${action}" && event.sign < 0) ${last}.sell = event.time;`,
      ],
    },
  };
}

function repeats(name: string, of: string): Pick<Attribute, "type" | "value" | "needs"> {
  const own = [`const same${name} = ${of} === last${name};`, `last${name} = ${of};`];
  return { type: "flag", value: `same${name}`, needs: { state: [`let last${name} = NaN;`], own } };
}

const multipleOf = (lots: number, cost: number): Attribute => ({
  type: "flag",
  meaning: `its size is a multiple of ${lots}`,
  tags: ["unround", "round"],
  cost,
  value: `$size % ${lots} === 0`,
});

const attributes = {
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
  pause_s: {
    type: "real",
    meaning: "pause in seconds since the last of its kind",
    tags: ["burst", "lone"],
    cost: PLAUSIBLE,
    value: "pause",
    needs: {
      state: ["let lastTime = NaN;"],
      own: ["const pause = event.time - lastTime;", "lastTime = event.time;"],
    },
  },
  since_trade_s: {
    type: "real",
    meaning: "time in seconds since the last trade",
    tags: ["post_trade", "unprompted"],
    cost: PLAUSIBLE,
    value: "sinceTrade",
    needs: {
      state: ["let tradedAt = NaN;"],
      watch: [
        "const sinceTrade = event.time - tradedAt;",
        'if (event.action === "trade") tradedAt = event.time;',
      ],
    },
  },
  since_hit_s: {
    ...since("Hit", "trade", "-"),
    meaning: "time in seconds since a trade against its side",
    tags: ["post_hit", "unhit"],
    cost: PLAUSIBLE,
  },
  since_push_s: {
    ...since("Push", "trade", ""),
    meaning: "time in seconds since a trade in its direction",
    tags: ["post_push", "unpushed"],
    cost: PLAUSIBLE,
  },
  since_add_s: {
    ...since("Add", "add", ""),
    meaning: "time in seconds since an add on its side",
    tags: ["post_add", "long_after_add"],
    cost: UNUSUAL,
  },
  since_cancel_s: {
    ...since("Cancel", "cancel", ""),
    meaning: "time in seconds since a cancel on its side",
    tags: ["post_cancel", "long_after_cancel"],
    cost: UNUSUAL,
  },
  since_move_s: {
    type: "real",
    meaning: "time in seconds since the mid moved",
    tags: ["post_move", "still_mid"],
    cost: PLAUSIBLE,
    value: "event.time - movedAt",
    needs: MID,
  },
  with_move: {
    type: "flag",
    meaning: "it points the way that the mid last moved",
    tags: ["contrarian", "trend_following"],
    cost: PLAUSIBLE,
    value: "event.sign === lastMove",
    needs: MID,
  },
  run: {
    type: "whole",
    meaning: "place in a run on one side",
    tags: ["run_opening", "streak"],
    cost: PLAUSIBLE,
    value: "run",
    needs: {
      state: ["let run = 0;", "let runSign = 0;"],
      own: ["run = event.sign === runSign ? run + 1 : 1;", "runSign = event.sign;"],
    },
  },
  same_size: {
    ...repeats("Size", "$size"),
    meaning: "it repeats the size of the last of its kind",
    tags: ["new_size", "same_size"],
    cost: PLAUSIBLE,
  },
  same_price: {
    ...repeats("Price", "event.price"),
    meaning: "it repeats the price of the last of its kind",
    tags: ["new_price", "same_price"],
    cost: UNUSUAL,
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
  spread_multiple: {
    type: "whole",
    meaning: "spread as a multiple of the tightest",
    tags: ["tight_spread", "wide_spread"],
    cost: PLAUSIBLE,
    value: "Math.round(spread / tightest)",
    range: [1, 20],
    needs: QUOTES,
  },
  touch_share: {
    type: "real",
    meaning: "side's share of the size at the best quotes",
    tags: ["light_side", "heavy_side"],
    cost: UNUSUAL,
    value: "event.sign > 0 ? bidShare : 1 - bidShare",
    needs: {
      state: ["let bidShare = NaN;"],
      onBook: ["bidShare = book.bidSize(0) / (book.bidSize(0) + book.askSize(0));"],
    },
  },
} satisfies Record<string, Attribute>;

export type AttributeName = keyof typeof attributes;
export const ATTRIBUTES: Readonly<Record<AttributeName, Attribute>> = attributes;
export const ATTRIBUTE_NAMES = namesOf(ATTRIBUTES);
