/** Recent squared moves of the mid: what rows are sorted by, to tell calm markets from busy ones. */
export const VOLATILITY_SOURCE = `import { DecayedSum, defineFeature } from "touchstone/feature";

export default defineFeature({
  id: "recent_variance",
  hypothesis: "It describes the data and predicts nothing.",
  params: { half_life_s: 60 },
  create({ half_life_s }) {
    const squares = new DecayedSum(half_life_s);
    let last = NaN;
    return {
      onBook(book) {
        if (!(book.mid > 0) || book.mid === last) return;
        if (last > 0) squares.update(book.time, Math.log(book.mid / last) ** 2);
        last = book.mid;
      },
      value: (book) => squares.at(book.time),
    };
  },
});
`;
