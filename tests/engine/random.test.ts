import { describe, expect, it } from "vitest";
import { Random } from "../../engine/random.js";
import { mean } from "../support/statistics.js";

const DRAWS = 100_000;
const draw = (count: number, next: () => number) => Array.from({ length: count }, next);
const firstOf = (random: Random) => draw(4, () => random.next());

describe("Random", () => {
  it("repeats for the same keys and differs for any others", () => {
    expect(firstOf(new Random(1, "day", 2))).toEqual(firstOf(new Random(1, "day", 2)));
    const streams = [
      new Random(1),
      new Random("1"),
      new Random(1, 2),
      new Random(12),
      new Random(2 ** 32 + 1),
    ];
    expect(new Set(streams.flatMap(firstOf)).size).toBe(20);
  });

  it("is uniform from the first draw of consecutive seeds", () => {
    const counts = new Array<number>(10).fill(0);
    for (let seed = 0; seed < 10_000; seed++) counts[new Random(seed).below(10)]++;
    const chiSquare = counts.reduce((sum, count) => sum + (count - 1000) ** 2 / 1000, 0);
    expect(chiSquare).toBeLessThan(27.88); // The 99.9% point with 9 degrees of freedom.
  });

  it("gives normal and exponential numbers their textbook moments", () => {
    const random = new Random(1);
    const normal = draw(DRAWS, () => random.normal());
    expect(mean(normal)).toBeCloseTo(0, 1);
    expect(mean(normal.map((x) => x ** 2))).toBeCloseTo(1, 1);
    expect(mean(normal.map((x) => Number(x > 1.96)))).toBeCloseTo(0.025, 2);
    expect(mean(draw(DRAWS, () => random.exponential()))).toBeCloseTo(1, 1);
  });

  it("picks in proportion to weight, and never what weighs nothing", () => {
    const random = new Random(1);
    const picks = draw(DRAWS, () => random.weighted([0, 1, 3, 0], (weight) => weight));
    expect(picks).not.toContain(0);
    expect(mean(picks.map((pick) => Number(pick === 3)))).toBeCloseTo(0.75, 2);
  });

  it("shuffles into every order", () => {
    const random = new Random(1);
    const orders = Array.from({ length: 200 }, () => random.shuffled(["a", "b", "c"]).join(""));
    expect([...new Set(orders)].sort()).toEqual(["abc", "acb", "bac", "bca", "cab", "cba"]);
  });
});
