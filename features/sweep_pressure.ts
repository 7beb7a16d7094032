import { DecayedSum, defineFeature } from "touchstone/feature";

export default defineFeature({
  id: "sweep_pressure",
  hypothesis: "A buyer who pays through several prices at once knows something, and the mid keeps rising.",
  params: { half_life_s: 10, burst_s: 0.001 },
  actions: ["trade"],
  create({ half_life_s, burst_s }) {
    const swept = new DecayedSum(half_life_s);
    const burst = { sign: 0, price: NaN, time: -Infinity };
    return {
      onEvent({ time, sign, price, size }) {
        if (sign === 0) return;
        if (sign !== burst.sign || time - burst.time > burst_s) {
          burst.sign = sign;
          burst.price = price;
          burst.time = time;
        }
        if (sign * (price - burst.price) > 0) swept.update(time, sign * size);
      },
      value: (book) => swept.at(book.time),
    };
  },
});
