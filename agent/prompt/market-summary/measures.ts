/** What the measures can measure. The counts are totals since `create`. */
export const MEASURES = [
  "gap",
  "spread",
  "levels",
  "topSize",
  "topOrders",
  "add",
  "cancel",
  "modify",
  "trade",
  "volume",
  "aged",
] as const;

export type Measure = (typeof MEASURES)[number];

/**
 * A feature whose `measure` is an index into `MEASURES`. Surveying the data as features do means that
 * the experiment's window and the end of the training split apply, and that the columns are cached.
 */
export const MEASURES_SOURCE = `import { type Book, defineFeature } from "touchstone/feature";

export default defineFeature({
  id: "market_measures",
  hypothesis: "It describes the data and predicts nothing.",
  params: { measure: 0 },
  create({ measure }) {
    const name = ${JSON.stringify(MEASURES)}[measure];
    const gap = (book: Book): number =>
      Math.min(
        book.spread,
        book.bidPrice(0) - book.bidPrice(1) || Infinity,
        book.askPrice(1) - book.askPrice(0) || Infinity,
      );
    if (name === "gap") return { value: gap };
    if (name === "spread") return { value: (book) => book.spread };
    if (name === "levels") return { value: (book) => (book.bidLevels + book.askLevels) / 2 };
    if (name === "topSize") return { value: (book) => (book.bidSize(0) + book.askSize(0)) / 2 };
    if (name === "topOrders") return { value: (book) => (book.bidCount(0) + book.askCount(0)) / 2 };

    const action = name === "volume" ? "trade" : name === "aged" ? "cancel" : name;
    let total = 0;
    return {
      onEvent(event) {
        if (event.action !== action) return;
        total += name === "volume" ? event.size : name === "aged" ? Number(event.orderAge >= 0) : 1;
      },
      value: () => total,
    };
  },
});
`;
