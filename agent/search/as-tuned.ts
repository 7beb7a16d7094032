import type { Params } from "../../engine/replay/runtime/feature-module.js";
import type { Facet } from "./grammar/facet.js";
import { TIME_SCALE } from "./grammar/time-scale.js";
import type { Recipe } from "./recipe.js";

/** The recipe nearest to what was scored: the loop may have tuned a half-life or a threshold. */
export function asTuned(recipe: Recipe, params: Params, horizonS: number): Recipe {
  const halfLives = TIME_SCALE.choices.map(({ horizons }) => horizons * horizonS);
  let tuned = nearest(recipe, TIME_SCALE, halfLives, params.half_life_s);
  for (const facet of recipe.family.facets) {
    const { tag, params: defaults = {} } = recipe.chosen(facet);
    for (const [name, value] of Object.entries(defaults)) {
      const values = facet.choices.map((choice) => (choice.tag === tag ? choice.params?.[name] : undefined));
      if (params[name] !== value) tuned = nearest(tuned, facet, values, params[name]);
    }
  }
  return tuned;
}

/** Takes the facet's choice whose value is nearest to `wanted`, by ratio. */
function nearest(
  recipe: Recipe,
  facet: Facet,
  values: readonly (number | undefined)[],
  wanted = NaN,
): Recipe {
  if (!(wanted > 0)) return recipe;
  const misses = values.map((value = Infinity) => Math.abs(Math.log(value / wanted)));
  return recipe.with(facet, misses.indexOf(Math.min(...misses)));
}
