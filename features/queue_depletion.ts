import { DecayedSum, defineFeature, imbalance, OrderChange } from "touchstone/feature";

export default defineFeature({
  id: "queue_depletion",
  hypothesis:
    "The mid moves towards the best queue that fills and cancels would empty sooner at their recent pace.",
  reference: "Cont and de Larrard (2013), Price Dynamics in a Markovian Limit Order Market",
  params: { half_life_s: 5 },
  actions: ["cancel", "modify", "fill"],
  create({ half_life_s }) {
    const change = new OrderChange();
    const bidLoss = new DecayedSum(half_life_s);
    const askLoss = new DecayedSum(half_life_s);
    return {
      onEvent(event) {
        change.update(event);
        const lost = event.action === "fill" ? event.size : change.cancelled;
        if (lost > 0 && event.level === 0) (event.sign > 0 ? bidLoss : askLoss).update(event.time, lost);
      },
      value: (book) =>
        imbalance(askLoss.at(book.time) / book.askSize(0), bidLoss.at(book.time) / book.bidSize(0)),
    };
  },
});
