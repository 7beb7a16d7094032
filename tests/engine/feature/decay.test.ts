import fc from "fast-check";
import { DecayedRegression, DecayedStats, DecayedSum, TimeAverage } from "touchstone/feature";
import { describe, expect, it } from "vitest";
import { expectClose, plainMoments, series } from "./series.js";

describe("decayed parts", () => {
  it("halves a sum every half-life, starting from 0", () => {
    const sum = new DecayedSum(5);
    expect(sum.at(0)).toBe(0);
    sum.update(10, 8);
    sum.update(15, -1);
    expectClose([sum.at(15), sum.at(25)], [3, 0.75]);
  });

  it("decays as Math.pow does, to the last digits, over any silence", () => {
    fc.assert(
      fc.property(fc.integer({ min: 0, max: 1000 * 2 ** 20 }), fc.nat(30), (count, shift) => {
        const halfLives = count / 2 ** (20 + shift);
        const sum = new DecayedSum(4);
        sum.update(0, 1);
        expect(Math.abs(sum.at(4 * halfLives) / 0.5 ** halfLives - 1)).toBeLessThan(1e-15);
      }),
      { numRuns: 2000 },
    );
    const sum = new DecayedSum(1);
    sum.update(0, 1);
    expect([0, 1074, 1075, 1e12].map((time) => sum.at(time))).toEqual([1, Number.MIN_VALUE, 0, 0]);
  });

  it("gives the weighted mean, variance and regression of all that it has seen", () => {
    fc.assert(
      fc.property(series, (points) => {
        fc.pre(new Set(points.slice(-3).map(({ x }) => x)).size === 3);
        const [stats, line] = [new DecayedStats(4), new DecayedRegression(4)];
        for (const { time, x, y } of points) {
          stats.update(time, x, 2 + Math.abs(y));
          line.update(time, x, y + x);
        }
        const xs = points.map(({ x }) => x);
        const decays = points.map(({ time }) => 0.5 ** ((points.at(-1)!.time - time) / 4));
        const sized = plainMoments(
          xs,
          xs,
          points.map(({ y }, i) => (2 + Math.abs(y)) * decays[i]),
        );
        const paired = plainMoments(
          xs,
          points.map(({ x, y }) => x + y),
          decays,
        );
        expectClose(
          [stats.mean, stats.variance, stats.zScore(1), line.slope, line.intercept],
          [
            sized.mean,
            sized.variance,
            (1 - sized.mean) / Math.sqrt(sized.variance),
            paired.slope,
            paired.intercept,
          ],
        );
      }),
    );
  });

  it("has no mean before one observation and no variance before two", () => {
    const stats = new DecayedStats(1);
    expect(stats.mean).toBeNaN();
    stats.update(0, 3);
    expect([stats.mean, stats.variance]).toEqual([3, NaN]);
  });

  it("starts afresh after a silence that leaves no weight", () => {
    const stats = new DecayedStats(1);
    stats.update(0, 1e9);
    stats.update(80_000, 0.1);
    expect([stats.mean, stats.variance, stats.zScore(1)]).toEqual([0.1, 0, NaN]);
  });

  it("averages a level by how long it held, not by how often it was given", () => {
    const average = new TimeAverage(2);
    expect(average.at(0)).toBeNaN();
    average.update(0, 100);
    average.update(10, 500);
    average.update(10, 108);
    for (let repeat = 0; repeat < 50; repeat++) average.update(11, 108);
    expectClose([average.at(12), average.at(14)], [104, 106]);
  });
});
