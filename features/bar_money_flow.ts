import { Bars, ChaikinMoneyFlow, defineFeature } from "touchstone/feature";

export default defineFeature({
  id: "bar_money_flow",
  hypothesis: "Volume in bars that close near their highs is accumulation, and is followed by a higher mid.",
  params: { bar_s: 5, length: 6 },
  actions: ["trade"],
  create({ bar_s, length }) {
    const bars = Bars.time(bar_s);
    const flow = bars.track(new ChaikinMoneyFlow(length));
    return {
      onEvent: (event) => bars.update(event),
      value: (book) => flow.at(book.time),
    };
  },
});
