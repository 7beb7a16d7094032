import { describe, expect, it } from "vitest";
import { groupsOf } from "../../../agent/tools/cuts/groups.js";
import { addToBucketSums, bucketOf } from "../../../analysis/buckets/bucket-sums.js";
import { dayEdges, quantileEdges, slotsOfDay } from "../../../analysis/buckets/edges.js";
import { cellsOf, noBlocks } from "../../../analysis/statistics/blocks.js";
import { mergeMoments } from "../../../analysis/statistics/moments.js";

const at = (time: string) => Date.parse(time) / 1000;
const period = (from: string, to: string) => ({ from: at(from), to: at(to) });

describe("the edges of a cut", () => {
  it("part days at local midnight, and group many", () => {
    const overnight = [period("2024-01-08T23:00Z", "2024-01-09T22:00Z")];
    expect(dayEdges(overnight, "America/Chicago").edges).toEqual([at("2024-01-09T06:00Z")]);
    const { edges, daysEach } = dayEdges([period("2024-01-01T00:00Z", "2024-01-31T00:00Z")], "UTC");
    expect([edges.length + 1, daysEach]).toEqual([10, 3]);
  });

  it("follow the local clock across a change to summer time", () => {
    const mornings = [
      period("2024-03-08T14:00Z", "2024-03-08T18:00Z"),
      period("2024-03-11T13:00Z", "2024-03-11T17:00:01Z"),
    ];
    expect(slotsOfDay(mornings, "America/New_York", 4)).toEqual([9, 10, 11, 12].map((hour) => hour * 3600));
  });

  it("put a feature's usual zero in the middle, between its negative and positive values", () => {
    const fifths = [0.2, 0.4, 0.6, 0.8];
    expect(quantileEdges({ values: [-2, 0, 4], weights: [5, 90, 5] }, fifths)).toEqual([-1, -1, 2, 2]);
  });
});

describe("a bucket's sums", () => {
  it("follow the exchange's clock over a change to summer time, and leave out rows with no value", () => {
    // 09:30 and 10:30 in New York, on the Friday before and the Monday after.
    const times = ["08T14:30", "08T15:30", "11T13:30", "11T14:30", "11T14:31"];
    const chunk = {
      seconds: Float64Array.from(times, (time) => at(`2024-03-${time}Z`)),
      features: [Float64Array.of(-1, 1, 1, 1, NaN)],
      targets: [Float64Array.of(1, 10, 3, 20, 1000)],
    };
    const cuts = [
      { by: 0, edges: [0] },
      { by: "time_of_day", edges: [36_000] },
    ] as const;
    const sums = addToBucketSums(noBlocks(10), chunk, { cuts, timezone: "America/New_York" });
    const means = (cut: number) =>
      [0, 1].map((i) => cellsOf(bucketOf(sums, cut, i)).reduce(mergeMoments).meanY);
    expect([means(0), means(1)]).toEqual([
      [1, 11],
      [2, 15],
    ]);
  });

  it("of residuals leave out rows with no target or no value", () => {
    const unit = { centre: 0, reach: 10 };
    const chunk = {
      seconds: Float64Array.of(0, 1, 2, 3, 4),
      features: [Float64Array.of(-2, 5, NaN, 3, 1)],
      targets: [Float64Array.of(1, NaN, 9, 4, 2)],
    };
    const cuts = [{ by: 0, edges: [0], x: [0, 1], forecast: [0, 0.5] }];
    const plan = { scales: { features: [unit], target: unit }, timezone: "UTC", cuts };
    // Residuals: 1 + 1 against −2 below the edge, and 4 − 1.5 and 2 − 0.5 against 3 and 1 above it.
    expect(groupsOf(addToBucketSums(noBlocks(10), chunk, plan), 0, [0], 10)).toMatchObject([
      { share: 1 / 3, value: expect.closeTo(-1, 9) },
      { share: 2 / 3, value: expect.closeTo((7.5 + 1.5) / Math.sqrt((9 + 1) * (6.25 + 2.25)), 9) },
    ]);
  });
});
