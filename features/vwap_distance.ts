import { DecayedStats, defineFeature } from "touchstone/feature";

export default defineFeature({
  id: "vwap_distance",
  hypothesis: "A mid far above the prices at which volume has lately traded falls back towards them.",
  params: { half_life_s: 30 },
  actions: ["trade"],
  create({ half_life_s }) {
    const prices = new DecayedStats(half_life_s);
    return {
      onEvent: (event) => prices.update(event.time, event.price, event.size),
      value: (book) => book.mid - prices.mean,
    };
  },
});
