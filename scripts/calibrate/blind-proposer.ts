import type { Candidate, Proposer } from "../../agent/proposers/proposer.js";
import { flowOf, withCondition } from "../../analysis/scan/grammar/recipe.js";
import { writeModule } from "../../analysis/scan/grammar/write-module.js";
import { Random } from "../../engine/random.js";

const BATCH = 25;
const EDGES = {
  level: [1, 2, 3, 5, 8],
  size: [2, 3, 5, 8],
  pause_s: [0.01, 0.1, 0.5],
  since_move_s: [0.2, 1, 3],
};

function randomFlow(random: Random): Candidate {
  const pick = <Item>(items: readonly Item[]): Item => items[random.below(items.length)];
  const conditions = [pick(["level", "size"] as const), pick(["pause_s", "since_move_s"] as const)]
    .map((attribute) => ({ attribute, edge: pick(EDGES[attribute]), isHigh: random.chance(0.5), share: 0.5 }))
    .reduce(withCondition, []);
  const stream = pick(["adds", "cancels", "size_cuts", "advances", "retreats"] as const);
  return {
    source: writeModule(
      flowOf({ stream, conditions, weight: pick(["count", "size"] as const) }, pick([2, 5, 12, 30, 80])),
    ),
  };
}

/** Never learns and never runs out, as the scan does. It stands for a model that is left to run all night. */
export const blindProposer: Proposer<readonly Candidate[]> = {
  name: "blind",
  steersItself: true,
  propose({ seed }, _history, _signal, run) {
    const random = new Random(seed, "blind");
    return Promise.resolve(
      Array.from({ length: Math.min(BATCH, run?.trialsLeft ?? BATCH) }, () => randomFlow(random)),
    );
  },
};
