import { DecayedSum, defineFeature, OrderChange } from "touchstone/feature";

export default defineFeature({
  id: "iceberg_refills",
  hypothesis: "A bid that comes back as soon as it is filled hides a large buyer, who holds the mid up.",
  reference: "Zotikov and Antonov (2019), CME Iceberg Order Detection and Prediction",
  params: { half_life_s: 30, max_delay_s: 0.001 },
  actions: ["add", "modify", "fill"],
  create({ half_life_s, max_delay_s }) {
    const change = new OrderChange();
    const refills = new DecayedSum(half_life_s);
    const emptied = { time: -Infinity, sign: 0, price: NaN, size: 0 };
    return {
      onEvent(event) {
        const { action, time, sign, price, size } = event;
        change.update(event);
        // Some venues refill the same order. Elsewhere a new one of the same size takes its place.
        if (change.refilled > 0) {
          refills.update(time, sign * change.refilled);
          emptied.time = -Infinity;
        } else if (action === "fill" && size >= event.previousSize) {
          emptied.time = time;
          emptied.sign = sign;
          emptied.price = price;
          emptied.size = event.previousSize;
        } else if (action === "add" && time - emptied.time <= max_delay_s) {
          if (sign !== emptied.sign || price !== emptied.price || size !== emptied.size) return;
          refills.update(time, sign * size);
          emptied.time = -Infinity;
        }
      },
      value: (book) => refills.at(book.time),
    };
  },
});
