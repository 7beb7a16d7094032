import { describe, expect, it } from "vitest";
import { noBlocks } from "../../analysis/statistics/blocks.js";
import { mergeMoments } from "../../analysis/statistics/moments.js";
import { correlationDomain } from "../../review/page/plots/domain.js";
import { addToBucketSums, bucketEdges } from "../../review/sheet/bucket-sums.js";
import { formatEstimate } from "../../scripts/cli/views/metrics-table.js";

describe("a tear sheet's buckets", () => {
  it("put a feature's usual zero in the middle, between its negative and positive values", () => {
    expect(bucketEdges({ values: [-2, 0, 4], weights: [5, 90, 5] }, 5)).toEqual([-1, -1, 2, 2]);
  });

  it("follow the exchange's clock over a change to summer time, and leave out rows with no value", () => {
    // 09:30 and 10:30 in New York, on the Friday before and the Monday after.
    const times = ["08T14:30", "08T15:30", "11T13:30", "11T14:30", "11T14:31"];
    const chunk = {
      seconds: Float64Array.from(times, (time) => Date.parse(`2024-03-${time}Z`) / 1000),
      features: [Float64Array.of(-1, 1, 1, 1, NaN)],
      targets: [Float64Array.of(1, 10, 3, 20, 1000)],
    };
    const { cells } = addToBucketSums(noBlocks(10), chunk, {
      edges: [[0]],
      timeEdges: [36_000],
      timezone: "America/New_York",
    });
    const means = (cut: number) =>
      [0, 1].map((i) => cells.map(([, cell]) => cell[cut][i]).reduce(mergeMoments).meanY);
    expect([means(0), means(1)]).toEqual([
      [1, 11],
      [2, 15],
    ]);
  });
});

it("keeps an IC's interval and its axis within ±1", () => {
  expect(formatEstimate({ value: 0.9, low: 0.6, high: 1, t: 6 })).toBe("+0.900 (+0.60 to +1.00)");
  expect(correlationDomain([-1, 1])).toEqual([-1, 1]);
});
