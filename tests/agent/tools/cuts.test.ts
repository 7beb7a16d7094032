import { describe, expect, it } from "vitest";
import {
  addCutSums,
  type ResidualCutSums,
  GROUP_WIDTH,
  ROWS,
  XR,
} from "../../../agent/tools/cuts/cut-sums.js";
import { dayEdges, quantileEdges, timeOfDayEdges } from "../../../agent/tools/cuts/edges.js";
import { noBlocks } from "../../../analysis/statistics/blocks.js";

const at = (time: string) => Date.parse(time) / 1000;
const period = (from: string, to: string) => ({ from: at(from), to: at(to) });

describe("the edges of a cut", () => {
  it("part days at local midnight, and group many", () => {
    const overnight = [period("2024-01-08T23:00Z", "2024-01-09T22:00Z")];
    expect(dayEdges(overnight, "America/Chicago").edges.map(Math.ceil)).toEqual([at("2024-01-09T06:00Z")]);
    const { edges, daysEach } = dayEdges([period("2024-01-01T00:00Z", "2024-01-31T00:00Z")], "UTC");
    expect([edges.length + 1, daysEach]).toEqual([10, 3]);
  });

  it("follow the local clock across a change to summer time", () => {
    const mornings = [
      period("2024-03-08T14:00Z", "2024-03-08T18:00Z"),
      period("2024-03-11T13:00Z", "2024-03-11T17:00Z"),
    ];
    expect(timeOfDayEdges(mornings, "America/New_York")).toEqual([10, 11, 12].map((hour) => hour * 3600));
  });

  it("set a common value apart from those on both sides of it", () => {
    const [below, zero, ...rest] = quantileEdges(
      { values: [-1, 0, 1], weights: [1, 98, 1] },
      [0.2, 0.5, 0.8],
    );
    expect([below < 0 && below > -1e-9, zero, rest]).toEqual([true, 0, []]);
  });
});

it("a group's sums leave out rows with no target or no value", () => {
  const unit = { centre: 0, reach: 10 };
  const chunk = {
    seconds: Float64Array.of(0, 1, 2, 3, 4),
    features: [Float64Array.of(-2, 5, NaN, 3, 1)],
    targets: [Float64Array.of(1, NaN, 9, 4, 2)],
  };
  const cuts = [{ by: 0, edges: [0], x: [1], forecast: [0, 0.5] }];
  const plan = { scales: { features: [unit], target: unit }, timezone: "UTC", cuts };
  const [[, cell]] = addCutSums(noBlocks(10) as ResidualCutSums, chunk, plan).cells;
  // Residuals, in tenths: 1 + 1 below the edge, and (4 − 1.5) + (2 − 0.5) above it.
  expect([cell[ROWS], cell[GROUP_WIDTH + ROWS]]).toEqual([1, 2]);
  expect([cell[XR], cell[GROUP_WIDTH + XR]]).toEqual([expect.closeTo(0.2), expect.closeTo(0.4)]);
});
