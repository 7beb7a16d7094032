import type { EventTable, TableFit } from "./event-table.js";
import { costOf, type Recipe, recipeKey } from "./grammar/recipe.js";
import { neighboursOf, variantsOf } from "./neighbours.js";
import type { Score } from "./passes/score-sums.js";
import { byEvidence, type Screen } from "./screen.js";
import type { Vocabulary } from "./vocabulary.js";

const MAX_STEPS = 6;
const VARY_EVERY = 3;
/** How many of the screen's conditions are tried on a flow at each step. */
const ADDITIONS = 6;
/** In nats. A smaller gain is not worth another step. */
const MIN_GAIN = 0.15;

export interface Scored extends Score {
  readonly recipe: Recipe;
  /** t²/2 less the recipe's cost, in nats. Above 0, chance among all that was searched is an unlikely cause. */
  readonly evidence: number;
}

/** Scores recipes exactly against one fit, each at most once, and climbs from them to better ones. */
export class Refiner {
  readonly #table: EventTable;
  readonly #vocabulary: Vocabulary;
  readonly #screen: Screen;
  readonly #fit: TableFit;
  readonly #known = new Map<string, Scored>();

  constructor(table: EventTable, vocabulary: Vocabulary, screen: Screen, fit: TableFit) {
    this.#table = table;
    this.#vocabulary = vocabulary;
    this.#screen = screen;
    this.#fit = fit;
  }

  /** How many recipes it has scored. */
  get scored(): number {
    return this.#known.size;
  }

  /** The best come first. */
  async score(recipes: readonly Recipe[]): Promise<Scored[]> {
    const distinct = new Map(recipes.map((recipe) => [recipeKey(recipe), recipe]));
    const fresh = [...distinct].filter(([key]) => !this.#known.has(key));
    const scores = await this.#table.score(
      fresh.map(([, recipe]) => recipe),
      this.#fit,
    );
    scores.forEach((score, i) => {
      const [key, recipe] = fresh[i];
      this.#known.set(key, {
        ...score,
        recipe,
        evidence: score.t ** 2 / 2 - costOf(recipe, this.#table.horizonS),
      });
    });
    return [...distinct.keys()].flatMap((key) => this.#known.get(key) ?? []).sort(byEvidence);
  }

  /** Moves each recipe to its best neighbour until none is better. A choice that does not pay its cost is undone on the way. */
  async refine(starts: readonly Scored[]): Promise<Scored[]> {
    const finished: Scored[] = [];
    let climbing = starts;
    for (let step = 0; step < MAX_STEPS && climbing.length > 0; step++) {
      const neighbours = await this.#neighbours(climbing.map(({ recipe }) => recipe));
      if (step % VARY_EVERY === 0)
        climbing.forEach(({ recipe }, i) => neighbours[i].push(...variantsOf(recipe, this.#vocabulary)));
      await this.score(neighbours.flat());
      const next: Scored[] = [];
      for (const [i, here] of climbing.entries()) {
        const gains = (await this.score(neighbours[i])).map((there) => ({
          there,
          gain: gainOf(there, here),
        }));
        const best = gains.reduce((a, b) => (b.gain > a.gain ? b : a), { there: here, gain: MIN_GAIN });
        (best.there === here ? finished : next).push(best.there);
      }
      climbing = next;
    }
    return [...finished, ...climbing].sort(byEvidence);
  }

  async #neighbours(recipes: readonly Recipe[]): Promise<Recipe[][]> {
    const flows = recipes.filter((recipe) => recipe.kind === "flow");
    const leads = await this.#screen.narrow(flows, this.#fit);
    return recipes.map((recipe) => {
      const additions =
        recipe.kind === "flow" ? (leads[flows.indexOf(recipe)] ?? []).slice(0, ADDITIONS) : [];
      return neighboursOf(
        recipe,
        this.#vocabulary,
        this.#table.horizonS,
        additions.map(({ added }) => added),
      );
    });
  }
}

/**
 * In nats. Between neighbours, t alone is noisy and favours the fastest time scale, and the IC alone
 * favours the slowest, so the two count equally.
 */
function gainOf(there: Scored, here: Scored): number {
  const strength = Math.abs((there.t * there.ic * here.t) / here.ic) || there.t ** 2;
  return there.evidence - here.evidence + (strength - there.t ** 2) / 2;
}
