import { Atr, Bars, defineFeature, Macd, ratio } from "touchstone/feature";

export default defineFeature({
  id: "bar_trend",
  hypothesis: "A trend measured in trades, and large against the usual range of a bar, carries on.",
  params: { bar_trades: 5, fast: 4, slow: 12 },
  actions: ["trade"],
  create({ bar_trades, fast, slow }) {
    const bars = Bars.tick(bar_trades);
    const trend = bars.track(new Macd(fast, slow, 1, "line"));
    const range = bars.track(new Atr(slow));
    return {
      onEvent: (event) => bars.update(event),
      value: (book) => ratio(trend.at(book.time), range.at(book.time)),
    };
  },
});
