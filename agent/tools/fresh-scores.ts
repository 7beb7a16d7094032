import type { History, PastTrial } from "../proposers/history.js";
import type { Move } from "../proposers/proposer.js";
import type { Explorer } from "./explorer.js";

const RESCORED_TRIALS = 12;

/**
 * A promotion takes most of the worth from its relatives. Once there has been one, the best trials and
 * a move's parents are scored again, and the others lose their figures. A pass keeps those that earned it.
 */
export async function withFreshScores(explorer: Explorer, history: History, move?: Move): Promise<History> {
  if (explorer.study.ledger.trials.passed().length === 0) return history;
  const parents = move && move.kind !== "new" ? move.parents.map(({ id }) => id) : [];
  const rank = ({ id, train }: PastTrial): number =>
    parents.includes(id) ? Number.MAX_VALUE : (train?.score ?? 0);
  const stale = history.trials.filter(({ train, outcome }) => train && outcome !== "passed");
  const chosen = stale.toSorted((a, b) => rank(b) - rank(a)).slice(0, RESCORED_TRIALS);
  const scores = await explorer.rescore(chosen.map(({ source }) => source));

  const trials = history.trials.map((trial) => {
    if (!trial.train || trial.outcome === "passed") return trial;
    const fresh = scores[chosen.indexOf(trial)];
    if (!fresh) return { ...trial, train: undefined };
    const { score, partial_correlation, nearest } = fresh;
    const train = {
      ...trial.train,
      score,
      partialCorrelation: partial_correlation?.value ?? 0,
      nearest: nearest ? { id: nearest.name, correlation: nearest.correlation } : undefined,
    };
    return { ...trial, train };
  });
  return { ...history, trials };
}

/** The move, with its parents as this history has them. */
export function moveIn({ trials }: History, move: Move): Move {
  const fresh = (parent: PastTrial): PastTrial => trials.find(({ id }) => id === parent.id) ?? parent;
  if (move.kind === "refine") return { kind: "refine", parents: [fresh(move.parents[0])] };
  if (move.kind === "combine")
    return { kind: "combine", parents: [fresh(move.parents[0]), fresh(move.parents[1])] };
  return move;
}
