import type { Random } from "../../engine/random.js";
import { pastTrialOf, type Trial } from "../ledger/trial.js";
import type { Move, Proposer } from "../proposers/proposer.js";

/** With fewer scored trials than this there is little to choose parents from. */
const MIN_PARENTS = 3;
const BEST_PARENTS = 12;
/** Every option starts as if it had this many trials with this yield, so that none is written off early. */
const PRIOR_TRIALS = 4;
const PRIOR_YIELD = 0.1;
/** The least share of new ideas, since refining alone ends in one corner. */
const MIN_NEW = 0.25;

type Family = ReadonlyMap<number, Trial>;

const scoreOf = (trial?: Trial): number => trial?.train?.score ?? 0;

/** What a trial brought: 1 for a pass, and a little for a score that beats its parents'. */
function yieldOf(trial: Trial, family: Family): number {
  if (trial.outcome === "passed") return 1;
  const bar = Math.max(2, ...trial.parents.map((id) => scoreOf(family.get(id))));
  return trial.outcome !== "copy" && scoreOf(trial) > bar ? 0.25 : 0;
}

/** The first of a chain of repairs, and how many repairs lead from it to `trial`. */
function originOf(trial: Trial, family: Family): { origin: Trial; repairs: number } {
  const parent = trial.move === "repair" ? family.get(trial.parents[0]) : undefined;
  if (!parent) return { origin: trial, repairs: 0 };
  const { origin, repairs } = originOf(parent, family);
  return { origin, repairs: repairs + 1 };
}

/** Picks an option with odds that follow its trials' yield for their cost: dollars, else tokens, else their number. */
function pickByYield<Option>(
  options: readonly Option[],
  owns: (option: Option, trial: Trial) => boolean,
  trials: readonly Trial[],
  random: Random,
): Option {
  const family = new Map(trials.map((trial) => [trial.id, trial]));
  const sum = (some: readonly Trial[], of: (trial: Trial) => number): number =>
    some.reduce((total, trial) => total + of(trial), 0);
  const unit = (["dollars", "tokens"] as const).find((name) => trials.some((trial) => trial[name] > 0));
  const meanCost = unit ? sum(trials, (trial) => trial[unit]) / trials.length : 1;
  // A free model still takes up a trial.
  const costOf = (trial: Trial): number => (unit ? Math.max(0.1, trial[unit] / meanCost) : 1);

  return random.weighted(options, (option) => {
    const own = trials.filter((trial) => owns(option, trial));
    const gained = PRIOR_TRIALS * PRIOR_YIELD + sum(own, (trial) => yieldOf(trial, family));
    return gained / (PRIOR_TRIALS + sum(own, costOf));
  });
}

export function chooseProposer<Each extends Pick<Proposer, "name" | "model">>(
  proposers: readonly Each[],
  trials: readonly Trial[],
  random: Random,
): Each {
  // A trial of release 0.1.0 names no proposer.
  const owns = ({ name, model }: Each, trial: Trial): boolean =>
    trial.model === model && (trial.proposer ?? (model && name)) === name;
  return pickByYield(proposers, owns, trials, random);
}

/** The oldest rejected trial of this run that has tries left, and no repair made or `underWay`. */
export function dueRepair(
  trials: readonly Trial[],
  runId: number,
  tries: number,
  underWay: readonly number[],
): Trial | undefined {
  const family = new Map(trials.map((trial) => [trial.id, trial]));
  const repaired = new Set([
    ...underWay,
    ...trials.flatMap((trial) => (trial.move === "repair" ? trial.parents : [])),
  ]);
  return trials.find(
    (trial) =>
      trial.runId === runId &&
      trial.outcome === "rejected" &&
      !repaired.has(trial.id) &&
      originOf(trial, family).repairs < tries,
  );
}

/** A new idea, a refinement or a combination. A repair's yield and cost count for the move that needed it. */
export function chooseMove(trials: readonly Trial[], random: Random): Move {
  const family = new Map(trials.map((trial) => [trial.id, trial]));
  const children = new Map<number, number>();
  for (const id of trials.flatMap((trial) => trial.parents)) children.set(id, (children.get(id) ?? 0) + 1);
  // A parent fades as it is used, which also retires scores from before the baseline features grew.
  const appealOf = (trial: Trial): number => scoreOf(trial) ** 2 / (1 + (children.get(trial.id) ?? 0)) ** 2;
  const parents = trials
    .filter(
      (trial) =>
        scoreOf(trial) > 0 &&
        trial.outcome !== "copy" &&
        trial.status !== "declined" &&
        trial.status !== "retired",
    )
    .sort((a, b) => appealOf(b) - appealOf(a))
    .slice(0, BEST_PARENTS);
  if (parents.length < MIN_PARENTS || random.chance(MIN_NEW)) return { kind: "new" };

  const kinds = ["new", "refine", "combine"] as const;
  const kind = pickByYield(
    kinds,
    (option, trial) => originOf(trial, family).origin.move === option,
    trials,
    random,
  );
  if (kind === "new") return { kind };
  const first = random.weighted(parents, appealOf);
  if (kind === "refine") return { kind, parents: [pastTrialOf(first)] };
  const others = parents.filter((parent) => parent !== first);
  return { kind, parents: [pastTrialOf(first), pastTrialOf(random.weighted(others, appealOf))] };
}
