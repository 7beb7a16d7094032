import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { nextAlpha } from "../../../analysis/evidence/error-budget.js";
import { confirmableIc, trainBar } from "../../../analysis/evidence/power.js";
import { Random } from "../../../engine/random.js";
import { planted } from "./null-markets.js";
import { pValueFor } from "./toy-judge.js";

/** The level of each test, given which of them pass. */
function levelsOf(passes: boolean[]) {
  const spending = { tests: 0, charged: 0, spent: 0 };
  return passes.map((passed) => {
    const alpha = nextAlpha(0.05, spending);
    if (!passed) Object.assign(spending, { charged: spending.charged + 1, spent: spending.spent + alpha });
    return alpha;
  });
}

describe("the error budget", () => {
  it("passes a success's α on, and lowers it after a failure", () => {
    const expected = [0.035, 0.035, 0.0075, 0.0075, 0.0025];
    expect(levelsOf([true, false, true, false, true])).toEqual(
      expected.map((level) => expect.closeTo(level, 12)),
    );
  });

  it("gives the true nulls no more than the budget, however the real signals among them fare", () => {
    const test = fc.record({ isNull: fc.boolean(), passes: fc.boolean() });
    fc.assert(
      fc.property(fc.array(test, { maxLength: 300, size: "max" }), (tests) => {
        // Up to the first false pass every null has failed. A null's level may not beat that of the same null after all signals passed.
        const levels = levelsOf(tests.map(({ isNull, passes }) => !isNull && passes)).filter(
          (_, i) => tests[i].isNull,
        );
        const ceilings = levelsOf(levels.map(() => false));
        levels.forEach((level, i) => expect(level).toBeLessThanOrEqual(ceilings[i] + 1e-15));
        expect(ceilings.reduce((sum, level) => sum + level, 0)).toBeLessThan(0.05);
      }),
      { seed: 1, numRuns: 50 },
    );
  });

  it("never runs out, and carries on from what an older ledger has spent", () => {
    expect(levelsOf(Array(100_000).fill(false)).at(-1)).toBeGreaterThan(0);
    expect(nextAlpha(0.05, { tests: 3, charged: 3, spent: 0.019 })).toBeCloseTo(0.031 / 4, 12);
    expect(nextAlpha(0.01, { tests: 3, charged: 3, spent: 0.02 })).toBe(0);
  });
});

describe("the outlook", () => {
  it("names an IC that the validation test does pass about four times in five", async () => {
    const ic = confirmableIc(1800, 10, 0.03)!;
    const runs = Array.from({ length: 100 }, async (_, run) => {
      const { features, target } = planted(ic)(new Random("power", run), 7200);
      return (await pValueFor(features, target))! < 0.03;
    });
    const passes = await Promise.all(runs);
    expect(passes.filter(Boolean).length).toBeGreaterThan(65);
    expect(passes.filter(Boolean).length).toBeLessThan(92);
  });

  it("raises the bar on train so that ten times the candidates get a tenth of the tail", () => {
    expect(trainBar(3, 50)).toBe(3);
    // The normal's tail is 0.00135 at 3, and 0.000135 at 3.6425.
    expect(trainBar(3, 500)).toBeCloseTo(3.6425, 3);
    expect(trainBar(0, 500)).toBe(0);
  });
});
