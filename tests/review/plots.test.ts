import { describe, expect, it } from "vitest";
import { brokenLine } from "../../review/page/chart/broken-line.js";
import { scoreOf } from "../../review/page/parts/trial-columns.js";
import { funnelOf } from "../../review/page/plots/funnel.js";
import { timeTicks } from "../../review/page/plots/time-ticks.js";

const every = (stepS: number, count: number, start: string) =>
  Array.from({ length: count }, (_, i) => Date.parse(`${start}Z`) / 1000 + i * stepS);

describe("a line on the chart", () => {
  it("has no stroke across missing values", () => {
    expect(brokenLine([0, 1, 2, 3, 4], [5, 6, NaN, 7, 8])).toEqual([
      { time: 0, value: 5 },
      { time: 1, value: 6, color: "transparent" },
      { time: 2 },
      { time: 3, value: 7 },
      { time: 4, value: 8 },
    ]);
  });
});

describe("the funnel", () => {
  it("counts an untested trial as past the screen only if its score was", () => {
    const train = { score: 4, correlation: 0.1, partialCorrelation: 0.1, coverage: 1 };
    const funnel = funnelOf([
      { status: "untested", screen: 3 },
      { status: "untested", train, screen: 3 },
      { status: "untested", train, screen: 4.1 },
    ]);
    expect(Object.fromEntries(funnel)).toMatchObject({
      "Not a copy": 3,
      "Passed the screen": 1,
      "Passed validation": 0,
    });
  });
});

describe("ticks of time", () => {
  it("fall on round times, with the date where a day starts", () => {
    expect(timeTicks(every(10, 120, "2024-01-01T23:50:00"), 5)).toEqual([
      [0, "01-01 23:50"],
      [30, "23:55"],
      [60, "01-02 00:00"],
      [90, "00:05"],
    ]);
  });

  it("are days when sessions are many", () => {
    const sessions = ["05", "08", "09"].flatMap((day) => every(3600, 7, `2024-01-${day}T14:30:00`));
    expect(timeTicks(sessions, 4)).toEqual([
      [0, "01-05"],
      [7, "01-08"],
      [14, "01-09"],
    ]);
  });
});

describe("a trial's |t|", () => {
  it("is missing for a copy, which the loop ranks as 0", () => {
    const train = { score: 0, correlation: 0.1, partialCorrelation: 0.08, coverage: 1 };
    expect(scoreOf({ outcome: "copy", train })).toBeUndefined();
    expect(scoreOf({ outcome: "weak", train })).toBe(0);
  });
});
