import { describe, expect, it } from "vitest";
import { allCases, ARMS } from "../../scripts/calibrate/plan.js";
import { formatReport, measureArms, medianInterval, shareInterval } from "../../scripts/calibrate/report.js";
import { type CaseResult, runCase } from "../../scripts/calibrate/run-case.js";

describe("a small calibration with the real loop", () => {
  it("promotes nothing from noise, even with the screen off", async () => {
    const market = { seed: 1, days: 1, durationS: 6000, eventRate: 3 };
    const result = await runCase({ arm: "unscreened", market, blindTrials: 8, unscreened: true });
    expect(result.validationTests).toBeGreaterThan(0);
    expect(result).toMatchObject({ trials: 8, promoted: [] });
  }, 300_000);

  it("recovers most of the drift of two signals, on fresh days", async () => {
    const signals = [
      { kind: "size_cuts", strength: 0.3 },
      { kind: "front_orders", strength: 0.3 },
    ] as const;
    const { recovery, shares } = await runCase({
      arm: "planted",
      market: { seed: 1, days: 1, durationS: 24_000, eventRate: 3, signals },
    });
    expect(recovery).toBeGreaterThan(0.7);
    expect(Math.max(...Object.values(shares))).toBeLessThan(recovery);
  }, 300_000);
});

describe("the calibration's report", () => {
  const arm = ARMS.find(({ name }) => name === "noise")!;
  const report = (runs: number, promotions: number) => {
    const results = arm.cases
      .slice(0, runs)
      .map((item, i) => ({ ...item, promoted: i < promotions ? ["luck"] : [] }) as unknown as CaseResult);
    return measureArms([{ arm, results }]);
  };

  it("gives Wilson's intervals, and the median's from order statistics", () => {
    expect(shareInterval(0, 100)).toEqual([expect.closeTo(0, 6), expect.closeTo(0.037, 3)]);
    expect(shareInterval(5, 100)).toEqual([expect.closeTo(0.0215, 4), expect.closeTo(0.1118, 4)]);
    const upTo = (n: number) => Array.from({ length: n }, (_, i) => n - i);
    expect([6, 10, 20].map((n) => medianInterval(upTo(n)))).toEqual([
      [3.5, 1, 6],
      [5.5, 2, 9],
      [10.5, 6, 15],
    ]);
  });

  it("meets a goal only when every run is in and the rate holds", () => {
    expect(report(60, 3).at(-1)!.isMet).toBe(true);
    expect(formatReport(report(60, 4))).toContain("at most 5%: MISSED");
    expect(report(59, 0).at(-1)!.isMet).toBe(false);
  });

  it("has a seed of its own for every market", () => {
    expect(new Set(allCases().map(({ market }) => market.seed)).size).toBe(allCases().length);
  });
});
