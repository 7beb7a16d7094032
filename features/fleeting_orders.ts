import { DecayedSum, defineFeature, imbalance, OrderChange } from "touchstone/feature";

export default defineFeature({
  id: "fleeting_orders",
  hypothesis:
    "Bids cancelled within moments come from buyers who are chasing the price, and precede a higher mid.",
  reference:
    "Hasbrouck and Saar (2009), Technology and Liquidity Provision: The Blurring of Traditional Definitions",
  params: { max_age_s: 2, half_life_s: 10 },
  actions: ["cancel", "modify"],
  create({ max_age_s, half_life_s }) {
    const change = new OrderChange();
    const bids = new DecayedSum(half_life_s);
    const asks = new DecayedSum(half_life_s);
    return {
      onEvent(event) {
        change.update(event);
        if (change.cancelled > 0 && event.orderAge <= max_age_s) {
          (event.sign > 0 ? bids : asks).update(event.time, change.cancelled);
        }
      },
      value: (book) => imbalance(bids.at(book.time), asks.at(book.time)),
    };
  },
});
