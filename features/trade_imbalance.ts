import { defineFeature, imbalance, TimeWindow } from "touchstone/feature";

export default defineFeature({
  id: "trade_imbalance",
  hypothesis:
    "Large orders are worked in pieces, so a high share of buying in recent volume is followed by more.",
  reference: "Chordia and Subrahmanyam (2004), Order Imbalance and Individual Stock Returns",
  params: { window_s: 30 },
  actions: ["trade"],
  create({ window_s }) {
    const bought = new TimeWindow(window_s);
    const sold = new TimeWindow(window_s);
    return {
      onEvent({ time, sign, size }) {
        bought.update(time, sign > 0 ? size : 0);
        sold.update(time, sign < 0 ? size : 0);
      },
      value: (book) => imbalance(bought.sum(book.time), sold.sum(book.time)),
    };
  },
});
