import { DecayedStats, DecayedSum, defineFeature } from "touchstone/feature";

export default defineFeature({
  id: "large_trade_pressure",
  hypothesis: "Informed traders prefer size, so unusually large buys are followed by a higher mid.",
  reference: "Easley and O'Hara (1987), Price, Trade Size, and Information in Securities Markets",
  params: { half_life_s: 10, norm_half_life_s: 120, deviations: 1 },
  actions: ["trade"],
  create({ half_life_s, norm_half_life_s, deviations }) {
    const sizes = new DecayedStats(norm_half_life_s);
    const pressure = new DecayedSum(half_life_s);
    return {
      onEvent({ time, sign, size }) {
        if (sizes.zScore(size) > deviations) pressure.update(time, (sign * size) / sizes.mean);
        sizes.update(time, size);
      },
      value: (book) => pressure.at(book.time),
    };
  },
});
