import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { sealedPeriods } from "../../../analysis/splits/seals.js";
import { planSplits, type Splits } from "../../../analysis/splits/splits.js";
import { InputError } from "../../../engine/errors.js";

const DAY = 86_400;
const days = (count: number) =>
  Array.from({ length: count }, (_, i) => ({ from: i * DAY, to: i * DAY + 3600 }));

/** `lengths` are each instrument's days of data. */
function plan(lengths: Record<string, number>, test: number, earlier: Splits[] = [], opened: Splits[] = []) {
  const members = Object.entries(lengths).map(([symbol, count]) => ({
    symbols: [symbol],
    active: days(count),
  }));
  return planSplits(
    Object.keys(lengths),
    days(Math.max(...Object.values(lengths))),
    { train: 0.4, validation: 0.6 - test, test },
    earlier,
    sealedPeriods(earlier, opened),
    members.length > 1 ? members : undefined,
  ).splits;
}

describe("a pool's seal", () => {
  const pool = plan({ A: 10, B: 10 }, 0.2);

  it("holds for a member alone, and in another pool", () => {
    expect(plan({ B: 10 }, 0, [pool]).validation.to).toBe(8 * DAY);
    expect(plan({ B: 10, C: 10 }, 0, [pool]).validation.to).toBe(8 * DAY);
    expect(plan({ C: 10 }, 0, [pool]).validation.to).toBeGreaterThan(9 * DAY);
  });

  it("stays on the others when one member's is opened", () => {
    const alone = plan({ A: 10 }, 0.2, [pool]);
    expect(sealedPeriods([pool, alone], [alone])).toEqual([{ symbols: ["B"], ...pool.test }]);
  });

  it("is not moved by another member's later data", () => {
    expect(plan({ A: 10, C: 20 }, 0.2, [pool]).validation.to).toBe(8 * DAY);
    expect(plan({ A: 20, C: 20 }, 0.2, [pool]).validation.to).toBe(16 * DAY);
  });

  it("leaves out the time that is sealed for one member and seen for another", () => {
    const { validation, test } = plan({ A: 10, B: 10 }, 0.2, [plan({ A: 10 }, 0.3), plan({ B: 10 }, 0.1)]);
    expect([validation.to, test.from]).toEqual([7 * DAY, 9 * DAY]);
  });

  it("lets no order of studies on the same data show what any of them sealed, or test on what any saw", () => {
    const study = fc.tuple(
      fc.subarray(["A", "B", "C"], { minLength: 1 }),
      fc.constantFrom(0, 0.1, 0.2, 0.3, 0.4),
    );
    fc.assert(
      fc.property(fc.array(study, { maxLength: 6 }), (studies) => {
        const plans: Splits[] = [];
        for (const [symbols, test] of studies) {
          try {
            plans.push(plan(Object.fromEntries(symbols.map((symbol) => [symbol, 10])), test, plans));
          } catch (error) {
            if (!(error instanceof InputError)) throw error;
          }
        }
        for (const a of plans)
          for (const b of plans.filter(({ symbols }) => symbols.some((symbol) => a.symbols.includes(symbol))))
            expect(a.validation.to).toBeLessThanOrEqual(b.test.from);
      }),
      { seed: 22, numRuns: 500 },
    );
  });
});
