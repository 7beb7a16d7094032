import { DecayedStats, defineFeature } from "touchstone/feature";

export default defineFeature({
  id: "sign_persistence",
  hypothesis: "While trade signs have been repeating, the next trade will take the side of the last one.",
  reference: "Lillo and Farmer (2004), The Long Memory of the Efficient Market",
  params: { half_life_s: 30 },
  actions: ["trade"],
  create({ half_life_s }) {
    const repeats = new DecayedStats(half_life_s);
    let lastSign = NaN;
    let lastTime = NaN;
    return {
      onEvent({ time, sign }) {
        if (sign === 0) return;
        // One order that matches several others prints several trades at once.
        if (time === lastTime && sign === lastSign) return;
        repeats.update(time, sign * lastSign);
        lastSign = sign;
        lastTime = time;
      },
      value: () => lastSign * repeats.mean,
    };
  },
});
