import type { Random } from "../../engine/random.js";
import { dot } from "./basis.js";
import { LEAST_DOUBT, type Readings } from "./readings.js";
import type { Suspect } from "./suspects.js";

/** How many suspects stand for the whole population when a candidate is valued. */
const PANEL = 300;
const SHORTLIST = { likeliest: 150, broadest: 250 };
/** The expected score from which a candidate is worth a trial for its own sake. */
const WORTH_TRYING = 3;
/** A candidate that held or settled features span this far would add nothing. */
const MOST_SPANNED = 0.8;
/** Four standard errors, squared. */
const CLEAR_SURPRISE = 16;

/**
 * The suspect to try next: the one expected to score best, if that should beat the leader, and otherwise
 * the one whose score would tell most about the others. `suspects` come likeliest first.
 */
export function chooseTrial(
  suspects: readonly Suspect[],
  { givens, leader, held, settled }: Readings,
  tried: ReadonlySet<string>,
  random: Random,
): Suspect {
  const untried = suspects.filter(({ recipe }) => !tried.has(recipe.key));
  const broadest = untried.toSorted((a, b) => b.recipe.prior - a.recipe.prior);
  const shortlist = [
    ...new Set([...untried.slice(0, SHORTLIST.likeliest), ...broadest.slice(0, SHORTLIST.broadest)]),
  ].filter(({ recipe }) => [held, settled].every((basis) => basis.project(recipe).spanned < MOST_SPANNED));
  if (shortlist.length === 0) return random.pick(untried);

  const panel = drawPanel(suspects, random);
  const [favourite, expected] = best(shortlist, (candidate) =>
    expectedScore(candidate, panel, givens.length),
  );
  if (expected > Math.max(WORTH_TRYING, Math.abs(leader?.score ?? 0))) return favourite;
  return best(shortlist, (candidate) => information(candidate, panel))[0];
}

type Panel = readonly { readonly suspect: Suspect; readonly share: number }[];

/** Systematic resampling: each suspect's share of the panel is its chance. */
function drawPanel(suspects: readonly Suspect[], random: Random): Panel {
  const panel: Panel[number][] = [];
  let seats = random.next();
  for (const suspect of suspects) {
    seats += suspect.chance * PANEL;
    if (seats >= 1) panel.push({ suspect, share: Math.floor(seats) / PANEL });
    seats %= 1;
  }
  return panel;
}

function expectedScore({ recipe, coordinates }: Suspect, panel: Panel, givens: number): number {
  let sum = 0;
  for (const { suspect, share } of panel) {
    const likeness = recipe.likeness(suspect.recipe) - dot(coordinates, suspect.coordinates, givens);
    sum += share * suspect.score * likeness;
  }
  return Math.abs(sum);
}

/** How far, on average over the panel, the candidate's score would stand out from what is already known. */
function information(candidate: Suspect, panel: Panel): number {
  const noise = 1 + LEAST_DOUBT - candidate.spanned;
  let sum = 0;
  for (const { suspect, share } of panel) {
    const likeness = candidate.recipe.likeness(suspect.recipe);
    // A suspect that drew one seat must not win by explaining itself.
    if (likeness === 0 || (suspect === candidate && share <= 1 / PANEL)) continue;
    const unseen = likeness - dot(candidate.coordinates, suspect.coordinates);
    const surprise = ((suspect.score ** 2 + suspect.variance) * unseen ** 2) / noise;
    // It levels off: a signal that is found clearly gains little from being found more clearly.
    sum += (share * surprise) / (surprise + CLEAR_SURPRISE);
  }
  return sum;
}

function best<T>(items: readonly T[], valueOf: (item: T) => number): [T, number] {
  const values = items.map(valueOf);
  const most = Math.max(...values);
  return [items[values.indexOf(most)], most];
}
