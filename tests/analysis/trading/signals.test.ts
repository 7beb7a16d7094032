import { describe, expect, it } from "vitest";
import { createVoteCombiner } from "../../../analysis/trading/strategy/vote-combiner.js";
import { thresholdsOf, type Vote, voteOf } from "../../../analysis/trading/strategy/thresholds.js";

describe("thresholds", () => {
  const digits = { values: [0, 1, 2, 3, 4, 5, 6, 7, 8, 9], weights: Array<number>(10).fill(1) };

  it("leave the share in each tail, and follow the direction", () => {
    const votes = (direction: 1 | -1) =>
      [...digits.values, NaN].map((value) => voteOf(value, thresholdsOf(digits, 0.2, direction)));
    expect(votes(1)).toEqual([-1, -1, 0, 0, 0, 0, 0, 0, 1, 1, 0]);
    expect(votes(-1)).toEqual([1, 1, 0, 0, 0, 0, 0, 0, -1, -1, 0]);
  });

  it.each([
    ["mostly zero", [-1, 0, 1], [2, 95, 3], [-1, 0, 1]],
    ["never negative", [0, 1], [90, 10], [0, 1]],
    ["a sign", [-1, 1], [45, 55], [-1, 1]],
  ])("suit a signal that is %s", (_, values, weights, votes) => {
    expect(values.map((value) => voteOf(value, thresholdsOf({ values, weights }, 0.1, 1)))).toEqual(votes);
  });
});

describe("the vote combiner", () => {
  const ballots: Vote[][] = [
    [1, 1, 1],
    [-1, -1, 0],
    [1, 1, -1],
    [0, 0, -1],
    [0, 0, 0],
  ];

  it.each([
    ["unanimous", [1, 0, 0, 0, 0]],
    ["majority", [1, -1, 1, 0, 0]],
    ["any", [1, -1, 0, -1, 0]],
  ] as const)("decides by the rule %s", (rule, votes) => {
    expect(ballots.map((ballot) => createVoteCombiner(rule, 3, 1)(ballot, 0, 100))).toEqual(votes);
  });

  it("follows whoever has lately been right, and learns it only after the move", () => {
    const combiner = createVoteCombiner("sharpe", 2, 1);
    const mids = [100, 101, 102, 103, 102, 101, 100];
    // The bull's weighted returns: 1, 1.5, 1.75, then -0.125.
    expect(mids.map((mid, second) => combiner([1, -1], second, mid))).toEqual([0, 1, 1, 1, -1, -1, -1]);
  });
});
