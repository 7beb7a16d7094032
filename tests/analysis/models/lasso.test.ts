import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { addForecastPairs } from "../../../analysis/models/forecast-pairs.js";
import { fitLasso, RIDGE, solveElasticNet } from "../../../analysis/models/lasso.js";
import { liftOver } from "../../../analysis/models/lift.js";
import { addToRegressionSums, noRegressionSums } from "../../../analysis/models/regression-sums.js";
import { standardise } from "../../../analysis/models/standardised.js";
import { noBlocks } from "../../../analysis/statistics/blocks.js";
import { dot } from "../../../analysis/statistics/vectors.js";
import { Random } from "../../../engine/random.js";
import { mean } from "../../support/statistics.js";
import { forwardReturns, HORIZON_S, noise, series, smoothed } from "../evidence/toy-rows.js";

function regress(features: Float64Array[], target: Float64Array) {
  const rows = target.filter(Number.isFinite).length;
  const columns = [series(rows, () => 1), ...features.map((x) => x.subarray(0, rows))];
  const scaled = { seconds: series(rows, (row) => row), columns, target: target.subarray(0, rows) };
  return standardise(addToRegressionSums(noRegressionSums(features.length, HORIZON_S), scaled));
}

/** Each step is `drift` times the signal before it, plus noise whose size comes in spells. */
function market(random: Random, rows: number, drift: number) {
  const signal = smoothed(noise(random, rows), HORIZON_S);
  const mood = smoothed(noise(random, rows), 100);
  const steps = series(
    rows,
    (row) => drift * (signal[row - 1] ?? 0) + random.normal() * Math.exp(0.4 * mood[row] - 0.16),
  );
  // The signal's expected sum over the next horizon, for each unit of it now.
  const keep = Math.exp(-1 / HORIZON_S);
  return { signal, target: forwardReturns(steps), slope: (drift * (1 - keep ** HORIZON_S)) / (1 - keep) };
}

describe("the lasso", () => {
  it("meets the conditions of an optimum, with copies and constants among the features", () => {
    fc.assert(
      fc.property(fc.nat(), fc.double({ min: 0, max: 0.5, noNaN: true }), (seed, penalty) => {
        const random = new Random(seed);
        const [a, b, c] = [0, 1, 2].map(() => noise(random, 200));
        const mixed = a.map((value, row) => value + b[row]);
        const regression = regress(
          [a, a, b, mixed, a.map(() => 7)],
          mixed.map((value, row) => value + c[row]),
        );
        const all = [0, 1, 2, 3, 4];
        const weights = solveElasticNet(
          regression,
          all,
          all.map(() => penalty),
          all.map(() => 0),
        );
        for (const i of all) {
          const pull = regression.slopes[i] - dot(regression.correlations[i], weights) - RIDGE * weights[i];
          if (weights[i] === 0) expect(Math.abs(pull)).toBeLessThan(penalty + 1e-5);
          else expect(pull).toBeCloseTo(Math.sign(weights[i]) * penalty, 5);
        }
      }),
      { seed: 1, numRuns: 40 },
    );
  });

  it("keeps most of a signal's gain among sixty useless features, fast and slow", () => {
    const kept = [1, 2, 3, 4, 5].map((seed) => {
      const random = new Random(seed);
      const { signal, target, slope } = market(random, 6000, 0.15);
      const useless = Array.from({ length: 60 }, (_, i) =>
        smoothed(noise(random, 6000), [1, 10, 100][i % 3]),
      );
      const regression = regress([signal, ...useless], target);
      const [own, ...others] = fitLasso(regression, [...regression.slopes.keys()]);
      // The features are independent with unit variance, so each wrong weight costs its square.
      return 1 - ((own - slope) ** 2 + dot(others, others)) / slope ** 2;
    });
    expect(mean(kept)).toBeGreaterThan(0.75);
  });
});

describe("the lift's interval", () => {
  it("covers the true lift about 95% of the time, though returns overlap and volatility clusters", () => {
    const long = market(new Random(0), 400_000, 0.1);
    const truth = long.slope ** 2 / mean([...long.target.filter(Number.isFinite)].map((value) => value ** 2));
    const covered = Array.from({ length: 400 }, (_, seed) => {
      const { signal, target, slope } = market(new Random(seed + 1), 3000, 0.1);
      const forecasts = [signal.map((value) => slope * value), signal.map(() => 0)];
      const pairs = addForecastPairs(
        noBlocks(HORIZON_S),
        series(3000, (row) => row),
        forecasts,
        target,
      );
      const { low, high } = liftOver(pairs, 1, HORIZON_S)!;
      return Number(low <= truth && truth <= high);
    });
    expect(mean(covered)).toBeGreaterThan(0.92);
    expect(mean(covered)).toBeLessThan(0.98);
  });
});
