import { DecayedSum, defineFeature, OrderChange } from "touchstone/feature";

export default defineFeature({
  id: "add_intensity",
  hypothesis: "Size joining the bids faster than the asks is followed by a higher mid.",
  reference:
    "Eisler, Bouchaud and Kockelkoren (2012), The Price Impact of Order Book Events: Market Orders, Limit Orders and Cancellations",
  params: { depth_levels: 3, half_life_s: 5 },
  actions: ["add", "modify"],
  create({ depth_levels, half_life_s }) {
    const change = new OrderChange();
    const net = new DecayedSum(half_life_s);
    return {
      onEvent(event) {
        change.update(event);
        if (change.added > 0 && event.level < depth_levels) net.update(event.time, event.sign * change.added);
      },
      // Size a second: a steady flow of 1 adds up to half_life_s / ln 2.
      value: (book) => (net.at(book.time) * Math.LN2) / half_life_s,
    };
  },
});
