import { DecayedSum, defineFeature, OrderChange } from "touchstone/feature";

export default defineFeature({
  id: "front_cancels",
  hypothesis:
    "Giving up a place at the front of the best ask is costly, so those who do it expect a higher mid.",
  params: { half_life_s: 5 },
  actions: ["cancel", "modify"],
  create({ half_life_s }) {
    const change = new OrderChange();
    const net = new DecayedSum(half_life_s);
    const best = { bidSize: NaN, askSize: NaN };
    return {
      onEvent(event) {
        change.update(event);
        if (change.cancelled === 0 || event.level !== 0) return;
        const queue = event.sign > 0 ? best.bidSize : best.askSize;
        // 1 at the front of the queue, near 0 at the back.
        const priority = Math.max(0, 1 - event.sizeAhead / queue);
        net.update(event.time, -event.sign * change.cancelled * priority);
      },
      onBook(book) {
        best.bidSize = book.bidSize(0);
        best.askSize = book.askSize(0);
      },
      value: (book) => net.at(book.time),
    };
  },
});
