import type { Random } from "../../engine/random.js";
import { Basis, type Projection } from "./basis.js";
import type { Readings } from "./readings.js";
import { Recipe } from "./recipe.js";

/** A recipe that might be the market's hidden signal, weighed against every score so far. */
export interface Suspect extends Projection {
  readonly recipe: Recipe;
  /** The chance that it is the signal. Over all suspects they add up to 1. */
  chance: number;
  /** If it is the signal, the mean and variance of the score that it would get. */
  readonly score: number;
  readonly variance: number;
}

/** The variance of a signal's score before any trial. */
const SIGNAL_VARIANCE = 64;
/** Cost grows with the square of the readings, so a long run keeps its strongest and its latest. */
const KEPT_READINGS = { strongest: 40, latest: 110 };
/**
 * Likeness is only a guess, and at full weight a wrong guess could rule out the signal for good. So each
 * proposal draws the weight that it gives to the scores against the priors.
 */
const TRUST = [0.8, 0.5, 0.3];
const NEWCOMERS = 1200;
const GENERATIONS = 3;
const PARENTS = 12;
const CHILDREN = 160;
const CROSSOVER_SHARE = 0.2;

/**
 * Evolves a population of recipes. Fitness is how well a recipe, if it were the signal, would explain
 * all the training scores, so a generation costs no trial.
 */
export function evolveSuspects({ open: readings, givens }: Readings, random: Random): Suspect[] {
  const strongest = readings.toSorted((a, b) => Math.abs(b.score) - Math.abs(a.score));
  const kept = new Set([
    ...strongest.slice(0, KEPT_READINGS.strongest),
    ...readings.slice(-KEPT_READINGS.latest),
  ]);
  const basis = new Basis(givens);
  for (const { recipe, score, doubt } of kept) basis.add(recipe, score, doubt);

  const trust = random.pick(TRUST);
  const population = new Map<string, { suspect: Suspect; logOdds: number }>();
  const admit = (recipe: Recipe, prior: number = recipe.prior): void => {
    if (population.has(recipe.key)) return;
    const projection = basis.project(recipe);
    const variance = 1 / (projection.measured + 1 / SIGNAL_VARIANCE);
    const score = projection.implied * variance;
    const logOdds = Math.log(prior) + (trust * score * projection.implied + Math.log(variance)) / 2;
    population.set(recipe.key, {
      suspect: { ...projection, recipe, chance: 0, score, variance },
      logOdds,
    });
  };
  const ranked = (): { suspect: Suspect; logOdds: number }[] =>
    [...population.values()].sort((a, b) => b.logOdds - a.logOdds);

  for (const { recipe } of strongest.slice(0, PARENTS)) admit(recipe);
  // A newcomer also stands for the rare recipes that were not drawn.
  for (let i = 0; i < NEWCOMERS; i++) {
    const recipe = Recipe.draw(random);
    admit(recipe, Math.max(recipe.prior, 1 / NEWCOMERS));
  }
  for (let generation = 0; generation < GENERATIONS; generation++) {
    const fittest = ranked().slice(0, PARENTS);
    const pickParent = (): Recipe => fittest[Math.floor(fittest.length * random.next() ** 2)].suspect.recipe;
    for (let i = 0; i < CHILDREN; i++) {
      const parent = pickParent();
      admit(random.chance(CROSSOVER_SHARE) ? parent.crossed(pickParent(), random) : parent.mutated(random));
    }
  }

  const all = ranked();
  const total = all.reduce((sum, { logOdds }) => sum + Math.exp(logOdds - all[0].logOdds), 0);
  for (const { suspect, logOdds } of all) suspect.chance = Math.exp(logOdds - all[0].logOdds) / total;
  return all.map(({ suspect }) => suspect);
}
