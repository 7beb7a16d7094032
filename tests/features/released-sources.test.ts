import { readFileSync } from "node:fs";
import { describe, expect, it } from "vitest";
import { planForecast } from "../../analysis/models/forecast-columns.js";
import type { CombinedModel } from "../../analysis/models/model.js";
import { openLibrary } from "./library.js";

/** The SHA-256 of each built-in feature's file in release 0.1.0. */
const released = JSON.parse(
  readFileSync(new URL("released-sources.json", import.meta.url), "utf8"),
) as Record<string, string>;
const registry = await openLibrary();

function planWith(hashes: Record<string, string>) {
  const features = Object.entries(hashes).map(([id, source_hash]) => {
    return { name: id, id, params: { ...registry.get(id)!.params }, source_hash };
  });
  return planForecast({ horizon_s: 10, features } as CombinedModel, [], registry);
}

describe("a model that an earlier release fitted", () => {
  it("still applies to every built-in feature", () => {
    expect(planWith(released).columns.map(({ name }) => name)).toEqual(Object.keys(released));
  });

  it("does not take one rewritten feature for another", () => {
    expect(() => planWith({ trade_pressure: released.vwap_distance })).toThrow(/had another source/);
  });
});
