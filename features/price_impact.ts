import { DecayedRegression, defineFeature } from "touchstone/feature";

export default defineFeature({
  id: "price_impact",
  hypothesis: "Recent buying moves the mid further when each unit of volume has lately had more impact.",
  reference: "Kyle (1985), Continuous Auctions and Insider Trading",
  params: { interval_s: 1, half_life_s: 120 },
  uses: { pressure: "trade_pressure" },
  actions: ["trade"],
  create({ interval_s, half_life_s }, { pressure }) {
    const impact = new DecayedRegression(half_life_s);
    const interval = { start: -Infinity, mid: NaN, volume: 0 };
    return {
      onEvent(event) {
        interval.volume += event.sign * event.size;
      },
      onBook(book) {
        if (book.time - interval.start < interval_s) return;
        impact.update(book.time, interval.volume, book.mid - interval.mid);
        interval.start = book.time;
        interval.mid = book.mid;
        interval.volume = 0;
      },
      value: (book) => impact.slope * pressure.value(book),
    };
  },
});
