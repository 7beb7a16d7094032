import type { EventTable } from "./event-table.js";
import { type Recipe, subjectOfRecipe } from "./grammar/recipe.js";
import { Refiner, type Scored } from "./refiner.js";
import { firstOfEach, Screen } from "./screen.js";
import { seedsOf } from "./seeds.js";
import type { Vocabulary } from "./vocabulary.js";

const MAX_FINDS = 12;
/** In each round: how many of the screen's leads are built in full, how many seeds stay, and how many recipes are refined. */
const LEADS = { inAll: 80, perStream: 16 };
const KEPT_SEEDS = 40;
const REFINED = { inAll: 6, perSubject: 2 };
/**
 * In nats: the evidence that makes a find. A study's first has a test to itself, so it needs less.
 * A recipe with `WORTH_REFINING` may yet climb to either.
 */
const MIN_EVIDENCE = { first: 0, later: 2 };
const WORTH_REFINING = -3;

export interface ScanSettings {
  /** The baseline features that a recipe may build on. */
  readonly featureIds: readonly string[];
  readonly minT: number;
  /** No validation test has been taken on this data. */
  readonly isUntested: boolean;
  /** When `performance.now()` passes this, the scan ends with what it has. */
  readonly deadline?: number;
}

export interface ScanOutcome {
  readonly recipesScored: number;
  /** Strongest first, each scored given the baseline and all the others. */
  readonly finds: readonly Scored[];
}

/** Forward selection: finds the best recipes, regresses them out and looks again, then refits each in the light of the rest. */
export async function scanTable(
  table: EventTable,
  vocabulary: Vocabulary,
  settings: ScanSettings,
): Promise<ScanOutcome> {
  const screen = new Screen(table, vocabulary);
  const refiners: Refiner[] = [];
  const isFindAmong = (others: readonly Scored[], { evidence }: Scored): boolean =>
    evidence > MIN_EVIDENCE[settings.isUntested && others.length === 0 ? "first" : "later"];
  const hasTime = (): boolean => performance.now() < (settings.deadline ?? Infinity);
  async function given(
    others: readonly Scored[],
  ): Promise<{ refiner: Refiner; leads: () => Promise<Recipe[]> }> {
    const fit = await table.searchFit(others.map(({ recipe }) => recipe));
    const refiner = new Refiner(table, vocabulary, screen, fit);
    refiners.push(refiner);
    const leads = async (): Promise<Recipe[]> =>
      firstOfEach(
        (await screen.search(fit)).map(({ recipe }) => recipe),
        subjectOfRecipe,
        LEADS.perStream,
      ).slice(0, LEADS.inAll);
    return { refiner, leads };
  }

  let finds: Scored[] = [];
  let seeds = seedsOf(vocabulary, settings.featureIds, screen.halfLivesS);
  for (let known = -1; finds.length > known && finds.length < MAX_FINDS && (known < 0 || hasTime());) {
    known = finds.length;
    const { refiner, leads } = await given(finds);
    const scored = await refiner.score([...seeds, ...(await leads())]);
    seeds = (await refiner.score(seeds))
      .slice(0, KEPT_SEEDS + Math.floor(seeds.length / 10))
      .map(({ recipe }) => recipe);
    const promising = scored.filter(({ evidence }) => evidence >= WORTH_REFINING);
    const starts = firstOfEach(promising, ({ recipe }) => subjectOfRecipe(recipe), REFINED.perSubject);
    const refined = await refiner.refine(starts.slice(0, REFINED.inAll));
    // Several may have climbed to one signal, so each is scored again beside those taken before it.
    for (const candidate of refined) {
      if (!isFindAmong(finds, candidate)) break;
      const [score] =
        finds.length === known ? [candidate] : await (await given(finds)).refiner.score([candidate.recipe]);
      if (isFindAmong(finds, score) && finds.length < MAX_FINDS) finds.push(score);
    }
  }

  // The weakest go first, so that a stand-in for part of a signal gives way to the whole.
  for (const find of finds.length > 1 ? finds.toReversed() : []) {
    const others = finds.filter((each) => each !== find);
    const { refiner } = await given(others);
    const rescored = await refiner.score([find.recipe]);
    const [best] = hasTime() ? await refiner.refine(rescored) : rescored;
    finds = isFindAmong(others, best) ? [...others, best] : others;
  }

  // What is reported must also hold for the plain return.
  const confirmed: Scored[] = [];
  for (const { recipe, evidence } of finds) {
    const others = finds.flatMap((other) => (other.recipe === recipe ? [] : other.recipe));
    const [score] = await table.score([recipe], await table.fit(others));
    if (Math.abs(score.t) >= settings.minT) confirmed.push({ ...score, recipe, evidence });
  }
  return {
    recipesScored: refiners.reduce((count, { scored }) => count + scored, screen.scored),
    finds: confirmed.sort((a, b) => Math.abs(b.t) - Math.abs(a.t)),
  };
}
