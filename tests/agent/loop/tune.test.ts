import { describe, expect, it } from "vitest";
import { declaredId, withId, withParams } from "../../../agent/study/edit-module.js";
import { tune } from "../../../agent/loop/tune.js";
import type { Params } from "../../../engine/replay/runtime/feature-module.js";

const climb = (start: Params, score: (params: Params) => number) =>
  tune(start, score(start), async (all) => all.map(score));

describe("tuning", () => {
  it("moves several parameters to their peak, and keeps a count whole", async () => {
    const score = ({ half_life_s, levels }: Params) =>
      10 - Math.abs(Math.log(half_life_s / 0.25)) - Math.abs(Math.log(levels / 1.25));
    expect(await climb({ half_life_s: 1, levels: 5 }, score)).toEqual({ half_life_s: 0.25, levels: 1 });
  });

  it("leaves the author's numbers for a trifling gain", async () => {
    const start = { window_s: 10 };
    expect(await climb(start, ({ window_s }) => 4 + window_s / 1000)).toBe(start);
  });
});

describe("editing a module", () => {
  const module = (id: string, params: string) =>
    `// id: "a", n: 5\nconst other = { id: "a", n: 5 };\nexport default defineFeature({ uses: { x: { id: "a", params: { n: 5 } } }, "id": ${id}, params: { ${params} } });`;

  it("changes only its own id and defaults", () => {
    const edited = withParams(withId(module("'a'", "n: 5, m: -1 / 3, k"), "b"), { n: 20, m: -0.5, k: 1 });
    expect(edited).toBe(module('"b"', "n: 20, m: -0.5, k"));
    expect(declaredId(edited)).toBe("b");
  });

  it("finds no id in what is no module", () => {
    for (const text of ["", "I cannot help.", "(".repeat(50_000)]) expect(declaredId(text)).toBeUndefined();
  });
});
