import { format } from "prettier";
import { describe, expect, it } from "vitest";
import { FAMILIES, Recipe } from "../../../agent/search/recipe.js";
import { writeModule } from "../../../agent/search/write-module.js";
import { Random } from "../../../engine/random.js";
import { Gatekeeper } from "../../../sandbox/gatekeeper.js";
import { checkSource } from "../../../sandbox/static/check-source.js";
import { scratchPool } from "../../support/pool.js";

const executor = scratchPool();

const sourceOf = (recipe: Recipe) => writeModule(recipe, 10, new Set());

/** Few recipes that between them make every choice of every facet. */
function everyChoice() {
  return FAMILIES.flatMap((family) => {
    const missing = family.facets.map(({ names }) => new Set(names.keys()));
    const recipes: Recipe[] = [];
    const random = new Random(family.name);
    const shared = family.facets.findIndex(({ name }) => name === "context");
    if (family !== FAMILIES[0]) missing[shared].clear();
    while (missing.some(({ size }) => size > 0)) {
      const genes = missing.map((left, at) =>
        random.pick([...(left.size > 0 ? left : family.facets[at].names.keys())]),
      );
      const recipe = new Recipe(family, genes);
      if (recipe.genes.filter((gene, at) => missing[at].delete(gene)).length > 0) recipes.push(recipe);
    }
    return recipes;
  });
}

describe("a module that the search writes", () => {
  it("says in its id, its hypothesis and its code what the recipe chose", () => {
    const choices = { action: "cancel", level: "from_2", age: "over_30", size: "volume" };
    const source = sourceOf(Recipe.fromMemo({ version: 1, family: "flow", choices })!);
    expect(source).toContain('id: "sized_deep_old_cancels"');
    expect(source).toContain("size-weighted cancellations at level 2 or deeper among long-resting orders");
    expect(source).toContain("params: { half_life_s: 5, min_age_s: 30 }");
    expect(source).toContain("const deep = event.level >= 2;");
    expect(source).toContain("flow.update(event.time, event.sign * change.cancelled);");
  });

  it("never divides a one-sided flow by itself", () => {
    const choices = { side: "bid", normalisation: "share" };
    expect(sourceOf(Recipe.fromMemo({ version: 1, family: "flow", choices })!)).not.toContain("total");
  });

  it("is laid out as the project's formatter would leave it", async () => {
    for (const source of everyChoice().map(sourceOf)) {
      expect(source).toBe(await format(source, { parser: "typescript", printWidth: 110 }));
    }
  });

  it("passes the static checks, whatever it chooses", () => {
    for (const source of everyChoice().map(sourceOf)) expect(checkSource(source), source).toEqual([]);
  });

  it.each([
    ["flow", { action: "cancel", age: "over_10", size: "contrast", normalisation: "share" }],
    ["flow", { action: "reprice", queue: "short", pattern: "after_trade", context: "by_volatility" }],
    ["shape", { measure: "largest_order", levels: "to_9" }],
    ["shape", { measure: "front_age", memory: "change", context: "with_trades" }],
    ["price", { path: "traded", context: "when_thin" }],
  ])("passes the whole gate as the %s recipe %o", async (family, choices) => {
    const source = sourceOf(Recipe.fromMemo({ version: 1, family, choices })!);
    expect((await new Gatekeeper({ executor }).assess(source)).findings).toEqual([]);
  });
});
