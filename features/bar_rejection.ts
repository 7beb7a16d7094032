import { type Bar, Bars, defineFeature, lowerShadow, upperShadow } from "touchstone/feature";

function rejection(bar: Bar | undefined): number {
  if (!bar) return NaN;
  return bar.high > bar.low ? (lowerShadow(bar) - upperShadow(bar)) / (bar.high - bar.low) : 0;
}

export default defineFeature({
  id: "bar_rejection",
  hypothesis:
    "Long lower shadows at two time frames show that lower prices found buyers, and precede a higher mid.",
  params: { short_bar_s: 5, long_bar_s: 30 },
  actions: ["trade"],
  create({ short_bar_s, long_bar_s }) {
    const short = Bars.time(short_bar_s);
    const long = Bars.time(long_bar_s);
    return {
      onEvent(event) {
        short.update(event);
        long.update(event);
      },
      value: (book) => (rejection(short.last(book.time)) + rejection(long.last(book.time))) / 2,
    };
  },
});
