import { LRUCache } from "lru-cache";
import { type Flow, type Recipe, recipeKey, selectionKey } from "../grammar/recipe.js";
import { type Amounts, amountsOf, flowColumn } from "./flow-column.js";
import { gaugeColumn } from "./gauge-column.js";
import { inContext, type Stretch } from "./stretch.js";

/** What recipes' modules would give at a stretch's rows, with no replay. Neighbours share most of the work. */
export class RecipeColumns {
  readonly #stretch: Stretch;
  readonly #amounts = new LRUCache<string, Amounts>({ max: 2 });
  readonly #signals = new LRUCache<string, Float64Array>({ max: 2 });

  constructor(stretch: Stretch) {
    this.#stretch = stretch;
  }

  /** The caller may overwrite it. */
  of(recipe: Recipe): Float64Array {
    const { halfLifeS, context } = recipe;
    const key = recipeKey({ ...recipe, context: undefined });
    const signal =
      this.#signals.get(key) ??
      (recipe.kind === "flow"
        ? flowColumn(this.#stretch, this.#amountsOf(recipe), recipe.form, halfLifeS)
        : gaugeColumn(this.#stretch, recipe, halfLifeS));
    this.#signals.set(key, signal);
    return inContext(this.#stretch.segment, signal, context);
  }

  #amountsOf(flow: Flow): Amounts {
    const key = `${selectionKey(flow)} ${flow.side} ${flow.rest}`;
    const amounts = this.#amounts.get(key) ?? amountsOf(this.#stretch.segment, flow);
    this.#amounts.set(key, amounts);
    return amounts;
  }
}
