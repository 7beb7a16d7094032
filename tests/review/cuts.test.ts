import { expect, it } from "vitest";
import { correlationDomain } from "../../review/page/plots/domain.js";
import { formatEstimate } from "../../scripts/cli/views/metrics-table.js";

it("keeps an IC's interval and its axis within ±1", () => {
  expect(formatEstimate({ value: 0.9, low: 0.6, high: 1, t: 6 })).toBe("+0.900 (+0.60 to +1.00)");
  expect(correlationDomain([-1, 1])).toEqual([-1, 1]);
});
