import { serialize } from "node:v8";
import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { RunningMetrics } from "../../../analysis/run/running-metrics.js";
import { figuresOf } from "../../../analysis/statistics/figures-of.js";
import { mergeMetrics, noMetrics } from "../../../analysis/statistics/metrics.js";
import { correlationOf, mergeMoments, momentsOf } from "../../../analysis/statistics/moments.js";
import { ALL_TIME } from "../../../analysis/statistics/row-chunks.js";
import { MartingaleTest } from "../../../analysis/statistics/martingale-test.js";
import { Random } from "../../../engine/random.js";
import { formatMetrics } from "../../../scripts/cli/views/metrics-table.js";
import { mean, pearson } from "../../support/statistics.js";
import { forwardReturns, HORIZON_S, noise, series, smoothed } from "../evidence/toy-rows.js";

function measure(
  features: Float64Array[],
  target: Float64Array,
  { day = 0, batchRows = Infinity, stepS = 1 } = {},
) {
  const accumulator = new RunningMetrics(
    noMetrics(["a", "b", "c"].slice(0, features.length), [HORIZON_S]),
    ALL_TIME,
  );
  const times = series(target.length, (row) => Math.round(row * stepS * 1e9));
  for (let from = 0; from < target.length; from += batchRows) {
    const cut = (column: Float64Array) => column.subarray(from, from + batchRows);
    const origin = BigInt(19_000 + day) * 86_400_000_000_000n;
    accumulator.add({
      origin,
      times: cut(times),
      mid: cut(times),
      features: features.map(cut),
      targets: [cut(target)],
    });
  }
  return accumulator.finish();
}

const figures = (x: Float64Array, y: Float64Array) => figuresOf(measure([x], y))[0].horizons[0];

function midRanks(values: number[]) {
  const places = new Map<number, [number, number]>();
  values.toSorted((a, b) => a - b).forEach((value, i) => places.set(value, [places.get(value)?.[0] ?? i, i]));
  return values.map((value) => mean(places.get(value)!));
}

describe("moments", () => {
  it("merge to what one pass over all the pairs gives", () => {
    const pairs = fc.array(fc.tuple(fc.integer({ min: -50, max: 50 }), fc.integer({ min: -50, max: 50 })), {
      minLength: 3,
    });
    fc.assert(
      fc.property(pairs, fc.nat(), (rows, at) => {
        const [x, y] = [0, 1].map((side) => Float64Array.from(rows, (row) => row[side]));
        const cut = at % rows.length;
        const merged = correlationOf(mergeMoments(momentsOf(x, y, 0, cut), momentsOf(x, y, cut)));
        const expected = pearson([...x], [...y]);
        if (Number.isNaN(expected)) expect(merged).toBeNaN();
        else expect(merged).toBeCloseTo(expected, 10);
      }),
    );
  });
});

describe("metrics", () => {
  it("give the pooled correlation of days that differ, and not the mean of their correlations", () => {
    const random = new Random("days");
    const days = [0, 1, 2, 3].map((day) => {
      const x = noise(random, 1000 * (day + 1));
      return { x: x.map((value) => value + 3 * day), y: x.map((value) => random.normal() - value + 3 * day) };
    });
    const daily = days.map(({ x, y }, day) => measure([x], y, { day }));
    const all = figuresOf(daily.reduce(mergeMetrics))[0].horizons[0];
    const [x, y] = [days.flatMap((day) => [...day.x]), days.flatMap((day) => [...day.y])];
    expect(daily.every((metrics) => figuresOf(metrics)[0].horizons[0].pearson!.value < -0.6)).toBe(true);
    expect(all.pearson!.value).toBeCloseTo(pearson(x, y), 12);
    expect(Math.abs(all.rank!.value - pearson(midRanks(x), midRanks(y)))).toBeLessThan(0.005);
  });

  it("lose nothing to a large mean", () => {
    const random = new Random("mean");
    const x = series(5000, () => random.below(100) / 8);
    const y = x.map((value) => value + 10 * random.normal());
    const shifted = x.map((value) => value + 1e12);
    expect(figures(shifted, y).pearson!.value).toBeCloseTo(pearson([...x], [...y]), 5);
    expect(figures(shifted, y).rank!.value).toBeCloseTo(figures(x, y).rank!.value, 3);
  });

  it.each<[string, (value: number) => number, (value: number) => number]>([
    ["smooth values", (x) => x, (y) => y],
    ["heavy tails", (x) => Math.sinh(5 * x), (y) => y ** 3],
    ["ties", Math.round, (y) => Math.round(y / 3)],
    ["a feature that is mostly zero", (x) => (Math.abs(x) > 2.5 ? x : 0), (y) => y],
  ])("come within 0.003 of Spearman's correlation over 40 merged days, with %s", (name, shapeX, shapeY) => {
    const random = new Random(name);
    const days = Array.from({ length: 40 }, () => {
      const x = noise(random, 1200);
      return { x: x.map(shapeX), y: x.map((value) => shapeY(0.3 * value + random.normal())) };
    });
    const merged = days.map(({ x, y }, day) => measure([x], y, { day })).reduce(mergeMetrics);
    const exact = pearson(
      midRanks(days.flatMap(({ x }) => [...x])),
      midRanks(days.flatMap(({ y }) => [...y])),
    );
    expect(Math.abs(figuresOf(merged)[0].horizons[0].rank!.value - exact)).toBeLessThan(0.003);
  });

  it("have intervals that cover the truth about 95% of the time, though returns overlap", () => {
    const runs = Array.from({ length: 300 }, (_, run) => {
      const random = new Random("cover", run);
      return figures(smoothed(noise(random, 2000), 30), forwardReturns(noise(random, 2000)));
    });
    for (const key of ["pearson", "rank"] as const) {
      const covered = runs.filter((run) => run[key]!.low < 0 && run[key]!.high > 0).length / runs.length;
      expect(covered).toBeGreaterThan(0.92);
      expect(covered).toBeLessThan(0.99);
    }
    const naive = runs.filter(({ pearson, rows }) => Math.abs(pearson!.value) * Math.sqrt(rows) < 1.96);
    expect(naive.length / runs.length).toBeLessThan(0.6);
  });

  it("are not made sure by one outlier", () => {
    const random = new Random("outlier");
    const [x, y] = [noise(random, 3000), noise(random, 3000)];
    x[1234] = y[1234] = 1e6;
    const { pearson, rank } = figures(x, y);
    expect(pearson!.value).toBeGreaterThan(0.99);
    expect(pearson!.low).toBeLessThan(0);
    expect(Math.abs(rank!.value)).toBeLessThan(0.05);
  });

  it("match the normal distribution's hit rate, quantile means and R²", () => {
    const random = new Random("normal");
    const [a, b] = [noise(random, 80_000), noise(random, 80_000)];
    const target = series(a.length, (row) => 0.6 * a[row] + 0.8 * random.normal());
    const mix = series(a.length, (row) => -a[row] + 0.5 * b[row]);
    const [first, second] = figuresOf(measure([a, mix], target));
    const { hit_rate, quantile_returns, r2_alone, r2_added } = first.horizons[0];
    expect(Math.abs(hit_rate! - (0.5 + Math.asin(0.6) / Math.PI))).toBeLessThan(0.015);
    [-1.4, -0.532, 0, 0.532, 1.4].forEach((z, i) => expect(quantile_returns![i]).toBeCloseTo(0.6 * z, 1));
    expect(Math.abs(r2_alone! - 0.36)).toBeLessThan(0.015);
    expect(Math.abs(r2_added! - 0.36 * 0.2)).toBeLessThan(0.01);
    expect(second.horizons[0].r2_added).toBeCloseTo(0, 3);
    expect(first.nearest).toEqual({ name: "b", correlation: expect.closeTo(-Math.sqrt(0.8), 2) });
  });

  it("give a negative out-of-sample R² to a relation that reverses", () => {
    const random = new Random("reverse");
    const x = noise(random, 8000);
    const y = x.map((value, row) => (row < 4000 ? value : -value) + random.normal());
    expect(figures(x, y).r2_alone).toBeLessThan(-0.2);
  });

  it("give no added R² where there are too few returns to fit the features together", () => {
    const random = new Random("crowded");
    const [feature] = figuresOf(
      measure(
        [0, 1, 2].map(() => noise(random, 500)),
        noise(random, 500),
      ),
    );
    expect(feature.horizons[0]).toMatchObject({ r2_alone: expect.any(Number), r2_added: null });
  });

  it("count coverage and autocorrelation over the rows that have a value", () => {
    const random = new Random("gaps");
    const x = smoothed(noise(random, 40_000), 5).fill(NaN, 0, 10_000);
    const [feature] = figuresOf(measure([x], noise(random, x.length)));
    expect(feature.coverage).toBe(0.75);
    expect(feature.autocorrelation).toBeCloseTo(Math.exp(-1 / 5), 1);
    expect(feature.horizons[0].rows).toBe(30_000);
  });

  it("say that there is not enough evidence in a few blocks, however many rows they hold", () => {
    const x = noise(new Random("thin"), 30_000);
    const features = figuresOf(measure([x], x, { stepS: 0.01 }));
    expect(features[0].horizons[0]).toMatchObject({
      rows: 30_000,
      pearson: null,
      rank: null,
      r2_alone: null,
      hit_rate: null,
    });
    expect(formatMetrics(features)).toContain("not enough evidence");
  });

  it("give nulls, which survive JSON, for constant, missing and overflowing features and for no rows", () => {
    const y = noise(new Random("null"), 2000);
    const odd = [y.map(() => 3), y.map(() => NaN), y.map((value) => value * 1e300)];
    for (const features of [figuresOf(measure(odd, y)), figuresOf(measure([y], new Float64Array(0)))]) {
      expect(JSON.parse(JSON.stringify(features))).toEqual(features);
      expect(features.map(({ horizons }) => horizons[0].pearson)).toEqual(features.map(() => null));
    }
  });

  it("keep dense rows' rank IC, though they skip some", () => {
    const random = new Random("dense");
    const x = smoothed(noise(random, 70_000), 200);
    const y = smoothed(noise(random, x.length), 200).map((value, row) => value + 0.5 * x[row]);
    const { rank, pearson: linear } = figuresOf(measure([x], y, { stepS: 0.02 }))[0].horizons[0];
    expect(linear!.value).toBeCloseTo(pearson([...x], [...y]), 10);
    expect(Math.abs(rank!.value - pearson(midRanks([...x]), midRanks([...y])))).toBeLessThan(0.005);
  });

  it("are the same bits however the rows are batched", () => {
    const random = new Random("batches");
    const [x, y] = [noise(random, 70_000), noise(random, 70_000)];
    expect(figuresOf(measure([x], y, { batchRows: 777 }))).toEqual(figuresOf(measure([x], y)));
  });

  it("are no larger for 300 days than for 100", () => {
    const random = new Random("size");
    const days = Array.from({ length: 300 }, (_, day) =>
      measure([noise(random, 200)], noise(random, 200), { day }),
    );
    const bytes = (count: number) => serialize(days.slice(0, count).reduce(mergeMetrics)).length;
    expect(bytes(300)).toBeLessThan(1.1 * bytes(100));
  });
});

describe("the martingale test", () => {
  const sumsOf = (seconds: number[], positions: number[], returns: number[]) => {
    const accumulator = new MartingaleTest(10);
    seconds.forEach((time, i) =>
      accumulator.add(Float64Array.of(time), Float64Array.of(positions[i]), Float64Array.of(returns[i])),
    );
    return accumulator.finish();
  };

  it("adds up squares where returns do not overlap", () => {
    expect(sumsOf([0, 10, 50], [1, -2, 3], [2, 1, -1])).toEqual({ gain: -3, variance: 4 + 4 + 9 });
  });

  it("counts the shared half of two returns twice over", () => {
    // The variance of two unit returns whose correlation is a half.
    expect(sumsOf([0, 5], [1, 1], [1, 1]).variance).toBe(3);
    expect(sumsOf([0, 5], [1, -1], [1, 1]).variance).toBe(1);
  });
});
