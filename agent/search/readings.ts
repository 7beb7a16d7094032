import type { History, PastTrial } from "../proposers/history.js";
import { asTuned } from "./as-tuned.js";
import { Basis, type Given } from "./basis.js";
import { Recipe } from "./recipe.js";

/** What one trial says about its recipe. */
export interface Reading {
  readonly trial: number;
  readonly recipe: Recipe;
  /** Its partial correlation on train, in usual standard errors. */
  readonly score: number;
  /** The variance of the error in `score` that comes of guessing at likeness. */
  readonly doubt: number;
}

export interface Readings {
  readonly givens: readonly Given[];
  /** With the part that settled finds explain taken out of their scores. */
  readonly open: readonly Reading[];
  /** The strongest of `open`. */
  readonly leader?: Reading;
  /** The givens, and the search's own features that the registry holds. */
  readonly held: Basis;
  /** The givens, and finds that refining no longer improves. */
  readonly settled: Basis;
}

interface OwnTrial extends PastTrial {
  readonly recipe: Recipe;
}

export const LEAST_DOUBT = 0.25;
/** For a recipe that stands for itself, where only rounding is in doubt. */
const SLIGHT_DOUBT = 0.05;
/** How far off a score that rests on likeness may be, as a share of it. */
const MISFIT = 0.15;
/** A trial without a score counts as a doubtful zero, which steers the search off what the data lacks. */
const DOUBT_WITHOUT_SCORE = 2;
/** From this correlation on, a recipe can stand for a held feature. */
const LEAST_RESEMBLANCE = 0.6;
/** A score from which a recipe is taken for a find. */
const FIND_SCORE = 4;
/** A find is settled when this many trials in a row have not beaten it. */
const PATIENCE = 10;

/** Reads the search's own trials, oldest first. */
export function readHistory({ trials, registry }: History, horizonS: number): Readings {
  const own = trials.flatMap((trial): OwnTrial[] => {
    const recipe = Recipe.fromMemo(trial.memo);
    return recipe ? [{ ...trial, recipe: asTuned(recipe, trial.feature?.params ?? {}, horizonS) }] : [];
  });
  const givens = givensOf(own);
  const registered = new Set<string | undefined>(registry.map(({ id }) => id));
  const held = new Basis(givens);
  const usualError = usualErrorOf(own);
  const scores = new Map<string | undefined, number>();
  const readings = own.map((trial) => {
    const reading = read(trial, usualError, held, scores);
    const id = trial.feature?.id;
    if (id !== undefined) scores.set(id, reading.score);
    if (trial.outcome === "passed" && registered.has(id)) held.add(trial.recipe, reading.score, SLIGHT_DOUBT);
    return reading;
  });
  return { givens, held, ...settleFinds(readings, givens) };
}

/** What stands for other authors' held features: every copy, and the nearest miss of each. */
function givensOf(trials: readonly OwnTrial[]): Given[] {
  const ownIds = new Set(trials.map(({ feature }) => feature?.id));
  const copies: Given[] = [];
  const nearest = new Map<string, Given>();
  for (const { recipe, outcome, train } of trials) {
    if (!train?.nearest || ownIds.has(train.nearest.id)) continue;
    const { id } = train.nearest;
    const correlation = Math.abs(train.nearest.correlation);
    if (outcome === "copy") copies.push({ recipe, correlation: 1 });
    else if (correlation > (nearest.get(id)?.correlation ?? LEAST_RESEMBLANCE))
      nearest.set(id, { recipe, correlation });
  }
  return [...copies, ...nearest.values()];
}

/** The median standard error. One unit for all, because each trial's own would flatter short time scales. */
function usualErrorOf(trials: readonly OwnTrial[]): number {
  const errors = trials
    .flatMap(({ train }) =>
      train && train.score > 0 ? Math.abs(train.partialCorrelation) / train.score : [],
    )
    .sort((a, b) => a - b);
  return errors[errors.length >> 1] || 1;
}

/** A trial is scored beside what was held then. This puts the search's own part back, so that scores compare. */
function read(
  { id, recipe, outcome, train }: OwnTrial,
  usualError: number,
  held: Basis,
  earlierScores: ReadonlyMap<string | undefined, number>,
): Reading {
  const { spanned, implied } = held.project(recipe);
  const partial = train && train.score > 0 ? train.partialCorrelation / usualError : 0;
  // A copy gets no score of its own, so a copy of an earlier trial takes that trial's.
  const original = outcome === "copy" ? earlierScores.get(train?.nearest?.id) : undefined;
  const score =
    original === undefined
      ? partial * Math.sqrt(1 - spanned) + implied
      : original * (train?.nearest?.correlation ?? 1);
  const least =
    train && partial !== 0 ? Math.max(LEAST_DOUBT, (partial / train.score) ** 2 - 1) : DOUBT_WITHOUT_SCORE;
  return { trial: id, recipe, score, doubt: least + (MISFIT * score) ** 2 };
}

/** Takes each exhausted find out of every score, so that the search turns to whatever else is there. */
function settleFinds(
  readings: readonly Reading[],
  givens: readonly Given[],
): Pick<Readings, "open" | "leader" | "settled"> {
  const settled = new Basis(givens);
  const unexplained = (reading: Reading): Reading => {
    const { implied } = settled.project(reading.recipe);
    return { ...reading, score: reading.score - implied, doubt: reading.doubt + (2 * MISFIT * implied) ** 2 };
  };
  let open: Reading[] = [];
  let leader: Reading | undefined;
  let sinceLeader = 0;
  for (const reading of readings) {
    open.push(unexplained(reading));
    const strongest = strongestOf(open);
    sinceLeader = strongest === leader ? sinceLeader + 1 : 0;
    leader = strongest;
    if (sinceLeader < PATIENCE || Math.abs(leader.score) < FIND_SCORE) continue;

    const find = readings[open.indexOf(leader)];
    settled.add(find.recipe, find.score, SLIGHT_DOUBT);
    open = readings.slice(0, open.length).map(unexplained);
    leader = strongestOf(open);
    sinceLeader = 0;
  }
  return { open, leader, settled };
}

const strongestOf = (readings: readonly Reading[]): Reading =>
  readings.reduce((best, each) => (Math.abs(each.score) > Math.abs(best.score) ? each : best));
