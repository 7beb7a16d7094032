import { Random } from "../../engine/random.js";
import type { History } from "../proposers/history.js";
import type { Candidate, Proposer } from "../proposers/proposer.js";
import { chooseTrial } from "./choose-trial.js";
import { readHistory, type Reading } from "./readings.js";
import { Recipe } from "./recipe.js";
import { evolveSuspects } from "./suspects.js";
import { writeModule } from "./write-module.js";

/** What makes an earlier trial a parent: it scored this well, and the new recipe is this like it. */
const PARENT = { score: 2.5, likeness: 0.5 };

export interface SearchOptions {
  /** The horizon that research judges on. The time scales that are tried are multiples of it. */
  readonly horizonS: number;
}

/** The proposer that needs no model: it writes modules from a grammar and learns from their training scores. */
export function createSearchProposer({ horizonS }: SearchOptions): Proposer {
  return {
    name: "search",
    steersItself: true,
    propose: ({ seed }, history) => Promise.resolve(propose(history, horizonS, new Random(seed, "search"))),
  };
}

function propose(history: History, horizonS: number, random: Random): Candidate {
  const readings = readHistory(history, horizonS);
  const tried = new Set([
    ...history.trials.flatMap(({ memo }) => Recipe.fromMemo(memo)?.key ?? []),
    ...readings.open.map(({ recipe }) => recipe.key),
  ]);
  const { recipe } = chooseTrial(evolveSuspects(readings, random), readings, tried, random);
  const takenIds = new Set([
    ...history.registry.map(({ id }) => id),
    ...history.trials.flatMap(({ feature }) => feature?.id ?? []),
    ...history.objections.map(({ featureId }) => featureId),
  ]);
  return {
    source: writeModule(recipe, horizonS, takenIds),
    memo: recipe.toMemo(),
    lineage: lineageOf(recipe, readings.open),
  };
}

/** Every score has a say in a proposal. The ledger is told the one or two trials that had most. */
function lineageOf(recipe: Recipe, readings: readonly Reading[]): Candidate["lineage"] {
  const alike = (a: Recipe, b: Recipe): boolean => Math.abs(a.likeness(b)) >= PARENT.likeness;
  const say = (reading: Reading): number => Math.abs(reading.score * recipe.likeness(reading.recipe));
  const parents = readings
    .filter((reading) => Math.abs(reading.score) >= PARENT.score && alike(recipe, reading.recipe))
    .sort((a, b) => say(b) - say(a));
  if (parents.length === 0) return { move: "new", parents: [] };
  const [first] = parents;
  const second = parents.find((reading) => !alike(first.recipe, reading.recipe));
  return second
    ? { move: "combine", parents: [first.trial, second.trial] }
    : { move: "refine", parents: [first.trial] };
}
