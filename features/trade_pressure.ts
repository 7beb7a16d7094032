import { DecayedSum, defineFeature } from "touchstone/feature";

export default defineFeature({
  id: "trade_pressure",
  hypothesis: "Recent buyer-initiated volume is followed by a higher mid.",
  params: { half_life_s: 5 },
  actions: ["trade"],
  create({ half_life_s }) {
    const pressure = new DecayedSum(half_life_s);
    return {
      onEvent: (event) => pressure.update(event.time, event.sign * event.size),
      value: (book) => pressure.at(book.time),
    };
  },
});
