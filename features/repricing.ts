import { DecayedSum, defineFeature, imbalance, OrderChange } from "touchstone/feature";

export default defineFeature({
  id: "repricing",
  hypothesis: "Traders move their orders up, on either side, when they expect a higher mid.",
  params: { half_life_s: 5 },
  actions: ["add", "cancel", "modify", "trade", "fill"],
  create({ half_life_s }) {
    const change = new OrderChange();
    const raised = new DecayedSum(half_life_s);
    const lowered = new DecayedSum(half_life_s);
    const pulled = { time: NaN, sign: 0, price: NaN };
    return {
      onEvent(event) {
        const { action, time, sign, price } = event;
        change.update(event);
        // Some venues send a new price as a cancel and then an add, at the same instant.
        const replaces = action === "add" && time === pulled.time && sign === pulled.sign;
        const from = action === "modify" ? event.previousPrice : replaces ? pulled.price : NaN;
        if (price > from) raised.update(time, 1);
        if (price < from) lowered.update(time, 1);
        pulled.time = action === "cancel" && change.cancelled > 0 ? time : NaN;
        pulled.sign = sign;
        pulled.price = price;
      },
      value: (book) => imbalance(raised.at(book.time), lowered.at(book.time)),
    };
  },
});
