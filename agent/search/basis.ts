import type { Recipe } from "./recipe.js";

/** Over the first `length` items. */
export function dot(a: readonly number[], b: readonly number[], length: number = a.length): number {
  let sum = 0;
  for (let i = 0; i < length; i++) sum += a[i] * b[i];
  return sum;
}

/** A held feature that the search did not write, known by a recipe that resembles it. */
export interface Given {
  readonly recipe: Recipe;
  readonly correlation: number;
}

/** What a basis knows of a recipe. */
export interface Projection {
  /** Its likeness to each of the basis's independent directions, those of the givens first. */
  readonly coordinates: readonly number[];
  /** The share of its variance that the basis spans, from 0 to 1. */
  readonly spanned: number;
  /** The part of `spanned` that scores have measured. The rest belongs to the givens. */
  readonly measured: number;
  /** The score that the basis's scores imply for it. */
  readonly implied: number;
}

/**
 * Scored recipes, turned into independent directions by a Cholesky factor of their likeness that grows a
 * row at a time. Features that are alike have alike luck, so likeness is also the covariance of scores.
 */
export class Basis {
  readonly #givens: number;
  readonly #recipes: Recipe[] = [];
  readonly #rows: (readonly number[])[] = [];
  readonly #pivots: number[] = [];
  readonly #scores: number[] = [];

  /** Scores leave out whatever the givens explain, so they say nothing in those directions. */
  constructor(givens: readonly Given[] = []) {
    this.#givens = givens.length;
    for (const { recipe, correlation } of givens) this.add(recipe, 0, 1.02 / correlation ** 2 - 1);
  }

  /** `doubt` is the variance of the score that likeness cannot account for. It must be above 0. */
  add(recipe: Recipe, score: number, doubt: number): void {
    const coordinates = this.#coordinatesOf(recipe);
    const pivot = Math.sqrt(1 + doubt - dot(coordinates, coordinates));
    this.#scores.push((score - dot(coordinates, this.#scores)) / pivot);
    this.#recipes.push(recipe);
    this.#rows.push(coordinates);
    this.#pivots.push(pivot);
  }

  project(recipe: Recipe): Projection {
    const coordinates = this.#coordinatesOf(recipe);
    const spanned = dot(coordinates, coordinates);
    const measured = spanned - dot(coordinates, coordinates, this.#givens);
    return { coordinates, spanned, measured, implied: dot(coordinates, this.#scores) };
  }

  #coordinatesOf(recipe: Recipe): number[] {
    const coordinates: number[] = [];
    for (let i = 0; i < this.#recipes.length; i++) {
      coordinates.push(
        (recipe.likeness(this.#recipes[i]) - dot(this.#rows[i], coordinates)) / this.#pivots[i],
      );
    }
    return coordinates;
  }
}
