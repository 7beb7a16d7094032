import { describe, expect, it } from "vitest";
import type { PastTrial } from "../../../agent/proposers/history.js";
import { readHistory } from "../../../agent/search/readings.js";
import { Recipe } from "../../../agent/search/recipe.js";

const flow = (choices: Record<string, string>) => Recipe.fromMemo({ version: 1, family: "flow", choices })!;
const CANCELS = flow({ action: "cancel" });

function trial(
  id: number,
  recipe: Recipe,
  t: number,
  rest: Partial<PastTrial> = {},
  nearest?: string,
): PastTrial {
  const figures = { score: Math.abs(t), correlation: t / 50, partialCorrelation: t / 50, coverage: 1 };
  return {
    ...{ id, move: "new", parents: [], source: "", outcome: "weak", reason: "", findings: [] },
    feature: { id: `f${id}`, hypothesis: "", params: {} },
    memo: recipe.toMemo(),
    train: { ...figures, nearest: nearest ? { id: nearest, correlation: -0.5 } : undefined },
    ...rest,
  };
}

const read = (trials: PastTrial[], ...held: string[]) =>
  readHistory(
    {
      trials,
      objections: [],
      registry: held.map((id) => ({ id, hypothesis: "", params: {}, uses: {}, source: "" })),
    },
    10,
  );

describe("reading a history", () => {
  it("takes a copy of a mix of held features for ground that is covered, not for a score of zero", () => {
    const { held } = read([trial(1, CANCELS, 0, { outcome: "copy" }, "cancel_intensity")]);
    expect(held.project(CANCELS).spanned).toBeGreaterThan(0.95);
    expect(held.project(CANCELS).measured).toBe(0);
  });

  it("credits a trial with what a promoted relative had already taken from its score", () => {
    const trials = [
      trial(1, CANCELS, -8, { outcome: "passed" }),
      trial(2, flow({ action: "cancel", time_scale: "whole" }), 0.1),
    ];
    expect(read(trials, "f1").open[1].score).toBeLessThan(-6);
    expect(read(trials).open[1].score).toBeCloseTo(0.1);
  });

  it("turns from a find to the next best once ten trials have not beaten it", () => {
    const idle = (count: number) =>
      Array.from({ length: count }, (_, i) => trial(3 + i, flow({ action: "trade" }), 0.1));
    const start = [trial(1, flow({ action: "add" }), 3), trial(2, CANCELS, 8)];
    expect(read([...start, ...idle(9)]).leader?.trial).toBe(2);
    expect(read([...start, ...idle(10)]).leader?.trial).toBe(1);
  });
});
