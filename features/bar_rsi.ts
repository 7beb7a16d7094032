import { Bars, defineFeature, Rsi } from "touchstone/feature";

export default defineFeature({
  id: "bar_rsi",
  hypothesis: "A run of bars whose gains outweigh their losses has overshot, and is followed by a lower mid.",
  reference: "Wilder (1978), New Concepts in Technical Trading Systems",
  params: { bar_s: 2, length: 14 },
  actions: ["trade"],
  create({ bar_s, length }) {
    const bars = Bars.time(bar_s);
    const rsi = bars.track(new Rsi(length));
    return {
      onEvent: (event) => bars.update(event),
      value: (book) => rsi.at(book.time) - 50,
    };
  },
});
