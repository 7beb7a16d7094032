import { DecayedSum, defineFeature } from "touchstone/feature";

export default defineFeature({
  id: "stale_fills",
  hypothesis:
    "Asks that are filled after a long rest were too slow to move, and the mid goes on through them.",
  params: { min_age_s: 10, half_life_s: 10 },
  actions: ["fill"],
  create({ min_age_s, half_life_s }) {
    const net = new DecayedSum(half_life_s);
    return {
      onEvent(event) {
        if (event.orderAge >= min_age_s) net.update(event.time, -event.sign * event.size);
      },
      value: (book) => net.at(book.time),
    };
  },
});
