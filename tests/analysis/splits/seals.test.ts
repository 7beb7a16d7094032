import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { sealedPeriods } from "../../../analysis/splits/seals.js";
import { planSplits, type Splits } from "../../../analysis/splits/splits.js";

const DAY = 86_400;
const USUAL = { train: 0.6, validation: 0.2, test: 0.2 };
const NO_TEST = { train: 0.8, validation: 0.2, test: 0 };

const days = (first: number, count: number) =>
  Array.from({ length: count }, (_, i) => ({
    from: (first + i) * DAY + 36_000,
    to: (first + i) * DAY + 39_600,
  }));
const plan = (
  active: ReturnType<typeof days>,
  shares = USUAL,
  earlier: Splits[] = [],
  opened: Splits[] = [],
) => planSplits(["ES"], active, shares, earlier, sealedPeriods(earlier, opened));
const sealed = plan(days(0, 10)).splits;

describe("a sealed test split", () => {
  it("keeps the earlier cuts when the shares are edited, and says so", () => {
    const { splits, warnings } = plan(days(0, 10), NO_TEST, [sealed]);
    expect(splits).toEqual(sealed);
    expect(warnings).toEqual([expect.stringContaining("has sealed ES from 1970-01-09 00:00:00")]);
  });

  it("holds when the data is cut short inside it", () => {
    expect(plan(days(0, 9), NO_TEST, [sealed]).splits.test.from).toBe(8 * DAY);
  });

  it("refuses data that lies wholly inside it", () => {
    expect(() => plan(days(8, 2), USUAL, [sealed])).toThrow(/has sealed ES .* Add later data/);
  });

  it("moves by as much as later data adds, and no further", () => {
    expect(plan(days(0, 11), NO_TEST, [sealed]).splits.test.from).toBe(9 * DAY);
    expect(plan(days(0, 20), USUAL, [sealed])).toMatchObject({
      splits: { test: { from: 16 * DAY } },
      warnings: [],
    });
  });

  it("does not take a few more seconds for later data", () => {
    const longer = days(0, 10).map(({ from, to }) => ({ from, to: to + 5 }));
    expect(plan(longer, NO_TEST, [sealed]).splits.test.from).toBe(8 * DAY);
  });

  it("ends once it has been opened", () => {
    expect(plan(days(0, 10), NO_TEST, [sealed], [sealed]).splits.validation.to).toBe(9 * DAY + 39_600);
  });

  it("is never trained or validated on, whatever shares follow", () => {
    const shares = fc
      .tuple(fc.integer({ min: 1, max: 20 }), fc.integer({ min: 1, max: 20 }), fc.nat(10))
      .map(([a, b, c]) => ({ train: a / (a + b + c), validation: b / (a + b + c), test: c / (a + b + c) }));
    fc.assert(
      fc.property(fc.integer({ min: 1, max: 12 }), fc.array(shares, { maxLength: 4 }), (count, edits) => {
        const history = [plan(days(0, count)).splits];
        for (const edit of edits) {
          try {
            history.push(plan(days(0, count), edit, history).splits);
          } catch (error) {
            expect(String(error)).toContain("has sealed ES");
          }
        }
        for (const { validation } of history) expect(validation.to).toBeLessThanOrEqual(history[0].test.from);
      }),
      { seed: 1 },
    );
  });
});
