import type { Snippet } from "./snippet.js";
import { type Attribute, PLAUSIBLE, UNUSUAL } from "./attribute.js";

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

/** The tightest spread so far stands for the tick, which a feature is not told. */
const priceMultipleOf = (ticks: number): Attribute => ({
  type: "flag",
  meaning: `its price is a multiple of ${ticks} times the tightest spread`,
  tags: ["unround_price", "round_price"],
  cost: UNUSUAL,
  value: `Math.round(event.price / tightest) % ${ticks} === 0`,
  needs: QUOTES,
});

/** How the event stands to the book that it met. */
export const BOOK_ATTRIBUTES = {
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
  distance_bps: {
    type: "real",
    meaning: "distance from the mid in basis points",
    tags: ["close", "distant"],
    cost: PLAUSIBLE,
    value: "1e4 * Math.abs(event.price / mid - 1)",
    needs: MID,
  },
  price_fives: priceMultipleOf(5),
  price_tens: priceMultipleOf(10),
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
