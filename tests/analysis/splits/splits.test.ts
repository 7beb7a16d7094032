import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { ActivePeriods } from "../../../analysis/splits/active-periods.js";
import { overlaps, planSplits, sharesData, type Splits } from "../../../analysis/splits/splits.js";
import { InputError } from "../../../engine/errors.js";
import { splitsSchema } from "../../../engine/experiment/evidence-schema.js";
import { series } from "../evidence/toy-rows.js";

const DAY = 86_400;
const SHARES = splitsSchema.parse({});

/** An hour from 10:00 on each of these days. */
const days = (first: number, count: number) =>
  Array.from({ length: count }, (_, i) => ({
    from: (first + i) * DAY + 36_000,
    to: (first + i) * DAY + 39_600,
  }));
const plan = (active: ReturnType<typeof days>, earlier: Splits[] = [], shares = SHARES) =>
  planSplits(["ES"], active, shares, earlier);
const cuts = ({ splits }: { splits: Splits }) => [splits.validation.from, splits.test.from];

describe("splits", () => {
  it.each([
    [5, 3, 4],
    [7, 5, 6],
    [10, 6, 8],
  ])("cuts %i days at the midnights before days %i and %i", (count, validation, test) => {
    expect(cuts(plan(days(0, count)))).toEqual([validation * DAY, test * DAY]);
  });

  it("cuts fewer than five days by the time that the market is open", () => {
    // Four hours: 60% is 24 minutes into the third, and 80% is 12 minutes into the fourth.
    expect(cuts(plan(days(0, 4)))).toEqual([2 * DAY + 36_000 + 24 * 60, 3 * DAY + 36_000 + 12 * 60]);
  });

  it("does not count a few seconds past midnight as a day", () => {
    const active = [...days(0, 4), { from: 4 * DAY, to: 4 * DAY + 2 }];
    expect(plan(active).splits.by).toBe("time");
  });

  it("follows the experiment's shares, and refuses ones that do not add up", () => {
    expect(cuts(plan(days(0, 10), [], { train: 0.5, validation: 0.4, test: 0.1 }))).toEqual([
      5 * DAY,
      9 * DAY,
    ]);
    expect(splitsSchema.safeParse({ train: 0.7 }).success).toBe(false);
  });

  it("stays as it is when the same data is opened again", () => {
    const first = plan(days(0, 10));
    expect(plan(days(0, 10), [first.splits])).toEqual({ splits: first.splits, warnings: [] });
  });

  it("keeps seen days out of the test split when older data is added, and says so", () => {
    const { splits } = plan(days(20, 10));
    const later = plan(days(0, 30), [splits]);
    expect(cuts(later)).toEqual([26 * DAY, 28 * DAY]);
    expect(later.warnings[0]).toContain("Earlier research has seen");
  });

  it("refuses to validate on data that was all trained on", () => {
    expect(() => plan(days(0, 5), [plan(days(0, 10)).splits])).toThrow(/trained on ES up to the end/);
  });

  it("treats another instrument as other data", () => {
    const other = planSplits(["NQ"], days(0, 10), SHARES).splits;
    expect(cuts(plan(days(0, 5), [other]))).toEqual([3 * DAY, 4 * DAY]);
    expect(sharesData(other, plan(days(0, 10)).splits, "validation")).toBe(false);
  });

  it("refuses splits stored by a newer version", () => {
    const newer = { ...plan(days(0, 5)).splits, version: 2 } as unknown as Splits;
    expect(() => plan(days(0, 5), [newer])).toThrow(/newer Touchstone/);
  });

  it("never tests on seen data or validates on trained data, whatever is added or removed", () => {
    const range = fc.tuple(fc.nat(20), fc.integer({ min: 1, max: 20 }));
    fc.assert(
      fc.property(fc.array(range, { minLength: 2, maxLength: 6 }), (ranges) => {
        const history: Splits[] = [];
        for (const [first, count] of ranges) {
          let splits: Splits;
          try {
            ({ splits } = plan(days(first, count), history));
          } catch (error) {
            expect(error).toBeInstanceOf(InputError);
            continue;
          }
          for (const { train, validation } of history) {
            expect(overlaps(splits.test, train) || overlaps(splits.test, validation)).toBe(false);
            expect(overlaps(splits.validation, train)).toBe(false);
          }
          history.push(splits);
        }
      }),
    );
  });
});

describe("active periods", () => {
  const periodsOf = (period: number | "event", seconds: number[], mids: number[]) => {
    const periods = new ActivePeriods({ period, maxGapS: 600 });
    const times = Float64Array.from(seconds, (time) => time * 1e9);
    periods.add({ origin: 0n, times, mid: Float64Array.from(mids), features: [], targets: [] });
    return periods.finish();
  };

  it("leave out a pre-open, in which the mid stands still", () => {
    expect(periodsOf("event", [0, 500, 2000, 2100], [1, 1, 2, 3])).toEqual([{ from: 2000, to: 2101 }]);
    expect(periodsOf("event", [0, 500], [1, 1])).toEqual([{ from: 0, to: 501 }]);
  });

  it("are the same on both clocks, though clock rows outlast the last event", () => {
    const events = [0, 100, 5000, 5300];
    const expected = [
      { from: 0, to: 101 },
      { from: 5000, to: 5301 },
    ];
    expect(periodsOf("event", events, events)).toEqual(expected);
    const ticks = [...series(701, (i) => i), ...series(301, (i) => 5000 + i)];
    const mids = ticks.map((time) => events.findLast((event) => event <= time)!);
    expect(periodsOf(1e9, ticks, mids)).toEqual(expected);
  });
});
